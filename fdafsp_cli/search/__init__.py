"""The compiled core: packed times, evaluator, moves, random numbers and budget."""
