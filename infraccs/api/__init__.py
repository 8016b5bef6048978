"""The public functions, with a file for each job. docs/python.md describes them."""

from infraccs.api.checks import check
from infraccs.api.comparisons import compare
from infraccs.api.mps import write_mps
from infraccs.api.networks import solve
from infraccs.api.problems import Problem, Solution, problem
from infraccs.api.publishing import export, figures, report
from infraccs.api.queries import query
from infraccs.api.runs import Run, get_run
from infraccs.api.single_pipe import pipe
from infraccs.api.studies import demo, run
from infraccs.api.sweeps import Sweep, sweep
from infraccs.database.connection import database_url

__all__ = [
    "Problem",
    "Run",
    "Solution",
    "Sweep",
    "check",
    "compare",
    "database_url",
    "demo",
    "export",
    "figures",
    "get_run",
    "pipe",
    "problem",
    "query",
    "report",
    "run",
    "solve",
    "sweep",
    "write_mps",
]
