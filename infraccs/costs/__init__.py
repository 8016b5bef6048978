"""What a pipe costs: its hydraulics, and the fit of a₀ and β to real projects."""
