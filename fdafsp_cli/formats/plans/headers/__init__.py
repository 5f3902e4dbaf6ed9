"""From the titles of a sheet to the meaning of each column."""
