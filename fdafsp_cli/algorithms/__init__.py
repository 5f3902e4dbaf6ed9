"""One module or folder per algorithm, and their registry."""
