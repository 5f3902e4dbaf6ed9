"""Charts, as free functions that take an `ax`."""
