"""The search behind `--confidence`: it lowers a quantile of the objective, over random draws of every time."""
