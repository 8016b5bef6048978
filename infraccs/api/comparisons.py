"""Sets one run beside another."""

from typing import TYPE_CHECKING

from infraccs.api.runs import Run, find_run
from infraccs.database.connection import connect
from infraccs.errors import InputError
from infraccs.results.history import query_differences

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_WITHIN_KM = 1000


def compare(old: Run | int | str, new: Run | int | str, *, within_km: float = 20) -> "dict[str, DataFrame]":
    """What changed, as the tables `settings`, `inputs`, `costs`, `years`, `chain`, `routes` and `design`.

    Each run is a `Run`, or what `get_run` takes. Two routes count as one if they are within `within_km`.
    """
    from infraccs.publish.frames import as_frame

    if not 0 <= within_km <= MAX_WITHIN_KM:
        raise InputError(f"within_km must be from 0 to {MAX_WITHIN_KM}; it is {within_km}.")
    with connect() as db:
        cursors = query_differences(db, find_run(db, old), find_run(db, new), float(within_km))
        return {part: as_frame(cursor) for part, cursor in cursors.items()}
