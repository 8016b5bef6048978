"""What is known of a problem before it is solved."""

from typing import NamedTuple

from infraccs.database.connection import Database
from infraccs.model.problem import Problem
from infraccs.readers.subjects.network import NetworkFile
from infraccs.solvers.conflicts import conflict_in_relaxation
from infraccs.solvers.shortage import Balance, find_shortages

from .explain import Background, explain
from .network_file import problem_of
from .views import read_problem


class Outlook(NamedTuple):
    """`failure` says why there is no plan, if that is known by now."""

    problem: Problem
    balance: Balance
    failure: str | None

    def with_limits_checked(self) -> "Outlook":
        """As far as that can be done without a solve, which finds the same by itself."""
        if self.failure or not self.problem.side_rows:
            return self
        return self._replace(failure=conflict_in_relaxation(self.problem))


def read_outlook(db: Database, problem_id: int, is_study: bool) -> Outlook:
    problem = read_problem(db, problem_id)
    balance = find_shortages(problem)
    if balance.can_be_borne(problem):
        return Outlook(problem, balance, None)
    background = Background.read(db, problem_id, problem) if is_study else Background.of_network(problem)
    return Outlook(problem, balance, explain(problem, balance, background))


def outlook_of_network(network: NetworkFile) -> Outlook:
    problem = problem_of(network)
    balance = find_shortages(problem)
    failure = explain(problem, balance, Background.of_network(problem)) if balance.shortages else None
    return Outlook(problem, balance, failure)
