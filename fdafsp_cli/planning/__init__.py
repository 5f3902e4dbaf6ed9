"""The steps on top of one run: several workers, and planning for risk."""
