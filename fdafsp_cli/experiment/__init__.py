"""Experiments: their plan, store, executors and calibration."""
