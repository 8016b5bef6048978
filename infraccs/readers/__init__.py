"""Users' files in, checked rows out. Nothing here knows of the database.

A table passes three steps: `delimited` or one of `formats` splits the file into rows of text, `table` finds the
header, and `columns` picks the wanted columns and converts their cells with `cells` and `numbers`.
On the way, `selection` chooses rows, `quantities` settles units, and `repeats` makes one site of several rows.
"""
