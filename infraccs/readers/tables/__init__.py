"""What the readers of tables share, whatever the subject.

`table` finds the header, and `columns` picks the wanted columns and converts their cells. On the way, `selection`
chooses rows, `quantities` settles units, and `repeats` makes one site of several rows.
"""
