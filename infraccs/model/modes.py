"""The ways in which a link moves CO₂, and their traits. Code asks for a trait, and never lists modes."""

from typing import NamedTuple


class Mode(NamedTuple):
    name: str
    noun: str
    """What a message calls one link."""
    is_new_pipe: bool = False
    """It is laid over the terrain, has a diameter, and counts as km of pipeline."""
    is_existing: bool = False
    """It is there already, with a capacity that cannot grow, and is converted at most once."""
    is_voyage: bool = False
    """Nothing is built along it, so it is part of a plan only while it is in use."""


MODES = {
    mode.name: mode
    for mode in (
        Mode("pipe", "pipe", is_new_pipe=True),
        Mode("reused", "stretch", is_existing=True),
        Mode("loading", "terminal"),
        Mode("ship", "sea leg", is_voyage=True),
        Mode("unloading", "terminal"),
        Mode("offshore_unloading", "terminal"),
    )
}
