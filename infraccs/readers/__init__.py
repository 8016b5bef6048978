"""Users' files in, checked rows out. Nothing here knows of the database.

`formats` splits a file into rows of text, `cells` converts one cell, and `tables` finds the header and the wanted
columns and rows. `subjects` has a reader for each thing that a study names, and `maps` reads shapes and rasters.
"""
