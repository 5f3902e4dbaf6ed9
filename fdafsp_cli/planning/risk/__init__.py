"""Planning for risk, `--confidence`: lowering a quantile of the objective, over Monte Carlo samples of every time."""
