"""The public functions, with a file for each job. docs/python.md describes them."""

from infraccs.api.mps import write_mps
from infraccs.api.networks import solve
from infraccs.api.publishing import export, figures, report
from infraccs.api.queries import query
from infraccs.api.studies import demo, run
from infraccs.database.connection import database_url
from infraccs.results.runs import Run

__all__ = ["Run", "database_url", "demo", "export", "figures", "query", "report", "run", "solve", "write_mps"]
