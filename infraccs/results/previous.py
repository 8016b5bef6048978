"""The previous plan of a scenario, as a start for the next."""

import numpy as np

from infraccs.database.connection import Database
from infraccs.database.statements import statements_beside
from infraccs.model.problem import Problem

from .origin import Origin

SQL = statements_beside(__file__)


def previous_builds(db: Database, origin: Origin, problem: Problem) -> dict[str, np.ndarray] | None:
    """Its pipes by today's routes and years. A year that is gone counts as the step before it."""
    laid = np.zeros_like(problem.may_build)
    index = dict(zip(problem.links.pipe_id, problem.links.lead, strict=True))
    for pipe_id, year in db.execute(SQL["builds"], vars(origin)):
        p = index[pipe_id]
        step = max(np.searchsorted(problem.years, year, side="right") - 1, problem.may_build[p].argmax())
        laid[p, step] = True
    return {"built": laid} if laid.any() else None
