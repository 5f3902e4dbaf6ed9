"""One small Typer module per command: parse, call, print. Heavy imports stay inside the functions."""
