"""What cells hold: times with their units, dates, and quantities."""
