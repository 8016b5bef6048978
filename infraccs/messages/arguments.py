"""What messages call an argument that the command line and Python spell differently."""

from typing import NamedTuple


class Spelling(NamedTuple):
    overrides: str
    vary: str
    samples: str


FLAGS = Spelling("--set", "--vary", "--samples N")
PARAMETERS = Spelling("overrides", "vary", "samples=N")
