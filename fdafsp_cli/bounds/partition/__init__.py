"""An exact test of one target where factories are short: list the sets that one can make, then look for a cover."""
