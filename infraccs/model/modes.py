"""The ways in which a link moves CO₂, and their traits. SQL reads the same table as the view `model.modes`.

Only the code that makes or prices a mode's candidates names that mode. All other code asks for a trait.
"""

from typing import NamedTuple


class Family(NamedTuple):
    """Modes that are switched on, costed and drawn together, such as a vehicle's legs and its terminals."""

    name: str
    label: str
    """What a legend calls it."""
    cost_item: str
    """Its `item` in `report.costs`."""
    colour: str | None = None
    """None for lines that are coloured by their utilisation."""
    dashes: tuple[float, float] | None = None
    """Drawn and left out, in widths of the line."""
    section: str | None = None
    """The table of the study that switches it on, and whose `first_year` holds back all its links."""
    activity: str | None = None
    """What a warning about that year calls its use."""


class Mode(NamedTuple):
    name: str
    noun: str
    """What a message calls one link."""
    label: str
    """What the page calls one link."""
    family: Family
    is_new_pipe: bool = False
    """It is laid over the terrain, has a diameter, and counts as km of pipeline."""
    is_existing: bool = False
    """It is there already, with a capacity that cannot grow, and is converted at most once."""
    is_voyage: bool = False
    """Nothing is built along it, so it is part of a plan only while it is in use."""
    is_loading: bool = False
    """It is a terminal that takes CO₂ from its first node onto the family's vehicles."""
    is_unloading: bool = False
    """It is a terminal that takes CO₂ off the family's vehicles, to its last node."""

    @property
    def is_pipeline(self) -> bool:
        """New or existing, it is a corridor on which runs are compared."""
        return self.is_new_pipe or self.is_existing

    @property
    def is_one_way(self) -> bool:
        """An existing pipeline may be so too, by its own terms."""
        return self.is_loading or self.is_unloading


NEW_PIPES = Family("pipe", "Pipeline", "new pipes")
REUSED_PIPES = Family("reused", "Reused pipeline", "reused pipes", "#7b3294", (3, 1))
SHIPS = Family("ship", "Ship", "ships", "#c2410c", (1, 1), section="ships", activity="shipping")

PIPE = Mode("pipe", "pipe", "Pipeline", NEW_PIPES, is_new_pipe=True)
REUSED = Mode("reused", "stretch", "Reused pipeline", REUSED_PIPES, is_existing=True)
LOADING = Mode("loading", "terminal", "Loading terminal", SHIPS, is_loading=True)
SHIP = Mode("ship", "sea leg", "Ship", SHIPS, is_voyage=True)
UNLOADING = Mode("unloading", "terminal", "Unloading terminal", SHIPS, is_unloading=True)
OFFSHORE_UNLOADING = Mode("offshore_unloading", "terminal", "Unloading at sea", SHIPS, is_unloading=True)

MODES = {mode.name: mode for mode in (PIPE, REUSED, LOADING, SHIP, UNLOADING, OFFSHORE_UNLOADING)}


def families() -> list[Family]:
    return list(dict.fromkeys(mode.family for mode in MODES.values()))
