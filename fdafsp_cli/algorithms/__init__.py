"""The methods, a module or folder for each."""
