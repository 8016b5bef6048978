"""Further candidates that a plan suggests: direct routes and better branching points. All the old ones stay."""
