"""What the public functions take."""

from os import PathLike

File = str | PathLike[str]
