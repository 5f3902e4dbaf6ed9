"""A finished plan, described once, and rendered as JSON, a workbook and a page."""
