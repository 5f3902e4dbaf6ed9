"""What is printed or asked: options, the console, progress, results as text, and Ctrl-C."""
