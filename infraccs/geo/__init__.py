"""Geography that every stage shares: the ellipsoid, the fitted projection and its grid, country codes."""
