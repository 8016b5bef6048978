"""Optimisation: from a problem in the `model` views to an audited plan."""
