"""The tables of a plan: which sheet holds each, and how its rows are read."""
