"""Results: storing a plan as a new version, and reading it back."""
