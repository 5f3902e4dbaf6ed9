"""Tables, significance tests and the report, from runs.csv alone."""
