"""Clustering: from many sites to few nodes."""
