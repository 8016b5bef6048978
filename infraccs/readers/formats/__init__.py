"""Any file that holds a table, as rows of text.

`opening` tells the format, and the format's module gives a `Sheet`. `choice` picks among sheets and layers, and
`layout` tells the header and the data from what surrounds them. A format's library is imported only when it is needed.
"""
