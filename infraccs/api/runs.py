"""A stored run, with its tables and its map."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from infraccs.database.connection import Database, connect
from infraccs.errors import InputError
from infraccs.results import runs
from infraccs.results.choice import named_run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True)
class Run(runs.Run):
    """A row of `report.runs`. Its methods read the database in use."""

    def table(self, view: str) -> "DataFrame":
        """This run's rows of a `report` view. With geometry, it is a GeoDataFrame in EPSG:4326."""
        from infraccs.publish.frames import view_of_run

        with connect() as db:
            return view_of_run(db, view, find_run(db, self))

    def plot(self, year: int | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws the network of a year, by default the last, on `ax` or else on a new figure of pyplot's."""
        from infraccs.publish.figures.network import draw_one_year
        from infraccs.publish.figures.plans import read_plan
        from infraccs.publish.figures.style import print_style
        from infraccs.publish.labels import short_labels

        with connect() as db:
            plan = read_plan(db, find_run(db, self), short_labels([self])[0], stem="")
        years = [totals.year for totals in plan.years]
        if year is not None and year not in years:
            raise InputError(f"Run {self.run_id} has no year {year!r}. Choose one of {', '.join(map(str, years))}.")
        if not plan.nodes:
            raise InputError(f"The nodes of run {self.run_id} have no positions, so it has no map.")
        from matplotlib import pyplot

        # A notebook sets itself up with its first figure, and leaving the style would undo that.
        on = ax or pyplot.figure(layout="none")
        with print_style():
            return draw_one_year(plan, years[-1] if year is None else year, on)


def get_run(run: int | str) -> Run:
    """A stored run, by its id, or as SCENARIO, STUDY/SCENARIO or STUDY/SCENARIO@VERSION."""
    with connect() as db:
        return public_run(find_run(db, run))


def find_run(db: Database, run: runs.Run | int | str) -> runs.Run:
    """As the database has it now. One that was pruned is refused, since its views would merely be empty."""
    return named_run(db, str(run.run_id if isinstance(run, runs.Run) else run))


def public_run(stored: runs.Run) -> Run:
    return Run(**vars(stored))
