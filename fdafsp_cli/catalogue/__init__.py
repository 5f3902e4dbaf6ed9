"""From a name to an algorithm: its entry, parameters and ranges, and users' files with their guard."""
