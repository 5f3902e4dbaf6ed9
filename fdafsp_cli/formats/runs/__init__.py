"""What an experiment stores: runs.csv, experiment.json, and the best known values."""
