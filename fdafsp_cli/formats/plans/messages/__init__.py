"""What the user is told about a reading: notes, warnings, and the --rename that cures each."""
