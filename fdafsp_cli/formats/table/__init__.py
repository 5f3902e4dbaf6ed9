"""Plans as tables, from the header down: every column, row and sheet is either used or named to the user."""
