"""Whether all that is captured can be stored and, if not, why. Decided without the solver, in a moment."""
