"""Shapes and rasters from GIS files: borders, cost layers and elevation."""
