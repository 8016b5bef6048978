"""The database: finding it, connecting, upgrading it, and the cache of stage outputs."""
