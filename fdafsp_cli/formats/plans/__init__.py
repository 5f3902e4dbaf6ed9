"""From cells or text to an Instance. Every column, row and sheet is either used or named to the user."""
