"""Geography that every stage shares: the ellipsoid, the fitted projection, country codes."""
