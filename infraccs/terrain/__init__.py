"""Terrain: a grid over the region, the cost factor of each cell, and the graph that links the cells."""
