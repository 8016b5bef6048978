"""A problem in memory: its tables, and solves under the user's own constraints. Nothing is stored."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from infraccs import pipeline
from infraccs.database.connection import connect
from infraccs.errors import InfeasibleError, InputError
from infraccs.messages.faults import shown
from infraccs.readers.subjects.network import read_network
from infraccs.settings.schema import Solver
from infraccs.settings.study import Source, read_solver, read_study
from infraccs.settings.transport import Pipelines

if TYPE_CHECKING:
    from pandas import DataFrame

    from infraccs.model import problem as model
    from infraccs.optimise.outlook import Outlook


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An audited plan. No plan that keeps to the same constraints costs less than `bound`."""

    status: str
    objective: float
    bound: float
    gap: float
    solve_seconds: float
    absolute_gap: float
    transport_cost: float
    transport_gap: float | None
    tables: Mapping[str, "DataFrame"] = field(repr=False, compare=False)

    def table(self, name: str) -> "DataFrame":
        return _named(self.tables, name)


class Problem:
    """What a scenario or a ready network asks of the solver. `infraccs.problem` makes one."""

    def __init__(self, outlook: "Outlook", solver: Solver, pipelines: Pipelines | None) -> None:
        from infraccs.results.frames import problem_frames

        self._outlook = outlook
        self._solver = solver
        self._pipelines = pipelines
        self.years: list[int] = outlook.problem.years.tolist()
        self.tables: Mapping[str, DataFrame] = problem_frames(outlook.problem)

    def __repr__(self) -> str:
        sizes = (f"{name}={len(self.tables[name])}" for name in ("nodes", "links", "plants", "stores", "limits"))
        return f"Problem(years={self.years}, {', '.join(sizes)})"

    def table(self, name: str) -> "DataFrame":
        """A copy: changing it does not change the problem."""
        return _named(self.tables, name)

    def solve(
        self,
        constraints: Callable[[Any], Any] | None = None,
        *,
        time_limit_s: float | None = None,
        gap: float | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> Solution:
        """`constraints` is given the variables, and returns a linear cvxpy constraint, a list of them or a dict."""
        from infraccs.model import plan
        from infraccs.model.formulation import constrained
        from infraccs.results.frames import solution_frames
        from infraccs.solvers.solve import solve
        from infraccs.solvers.stopping import transport_cost

        keys = {f"solver.{key}": value for key, value in self._solver.model_dump(exclude_none=True).items()}
        given = {"solver.time_limit_s": time_limit_s, "solver.gap": gap}
        keys |= {**(overrides or {}), **{key: value for key, value in given.items() if value is not None}}
        if others := [key for key in keys if not key.startswith("solver.")]:
            raise InputError(f"solve takes only the solver's keys. Give {others[0]} to infraccs.problem instead.")
        solver = read_solver(Path("solve"), keys)
        if self._outlook.failure:
            raise InfeasibleError(self._outlook.failure)
        problem = self._outlook.problem
        if constraints is not None:
            if not callable(constraints):
                raise InputError("constraints must be a function of the variables, such as lambda x: x.built[0] == 0.")
            problem = constrained(problem, lambda x: _with_names(constraints(_variables(self._outlook.problem, x))))
        found = solve(problem, solver)
        absolute_gap = found.objective - found.bound
        transport = transport_cost(problem, found.plan)
        return Solution(
            status=found.status,
            objective=found.objective,
            bound=found.bound,
            gap=plan.gap(found.objective, found.bound),
            solve_seconds=found.seconds,
            absolute_gap=absolute_gap,
            transport_cost=transport,
            transport_gap=absolute_gap / transport if transport else None,
            tables=solution_frames(problem, found, self._pipelines),
        )


def problem(study: Source, *, scenario: str | None = None, overrides: Mapping[str, Any] | None = None) -> Problem:
    """The problem of a study's scenario, or of a ready network (a .json file), which needs no database."""
    return Problem(*read_outlook(study, scenario, overrides, for_solving=True))


def read_outlook(
    source: Source, scenario: str | None, overrides: Mapping[str, Any] | None, for_solving: bool = False
) -> tuple["Outlook", Solver, Pipelines | None]:
    """The last has the rule for diameters. With hydraulics there is none, since only a design gives them."""
    from infraccs.optimise.outlook import outlook_of_network

    path = Path(source) if isinstance(source, str | PathLike) else None
    if path and path.suffix.lower() == ".json":
        if scenario not in (None, pipeline.NETWORK_SCENARIO):
            raise InputError(f"{path} is a ready network, which has no scenario {scenario!r}. Leave that out.")
        return outlook_of_network(read_network(path)), read_solver(path, overrides or {}), Pipelines()
    study = read_study(source, [scenario] if scenario else (), overrides)
    if len(study.scenarios) > 1:
        raise InputError(f"{path or 'The study'} has several scenarios. Choose one: {', '.join(study.scenarios)}.")
    if for_solving:
        pipeline.get_solvers_ready(study.scenarios.values())
    with connect() as db:
        [origin] = pipeline.prepare_study(db, study, trial=True)
        sizing = None if origin.hydraulics.enabled else origin.pipelines
        return pipeline.outlook_of(db, origin), study.scenarios[origin.scenario].solver, sizing


def _variables(problem: "model.Problem", x: Mapping[str, Any]) -> SimpleNamespace:
    """The flow is given only with its sign. Its two directions could otherwise both be made to run at once."""
    return SimpleNamespace(
        **{name: x[name] for name in ("built", "added", "stored", "equipped", "opened", "wells", "injected")},
        flow=x["forward"] - x["backward"],
        investment=problem.money(problem.links, "investment", x),
        unstored=problem.shortfalls.by_node(problem) @ x["unstored"],
        captured=x["chosen"],
    )


def _with_names(constraints: Any) -> Iterator[tuple[str, Any]]:
    if constraints is None:
        raise InputError("The function of constraints returned nothing. Return a cvxpy constraint, or a list of them.")
    if isinstance(constraints, Mapping):
        return ((f"constraint {name}", each) for name, group in constraints.items() for each in _listed(group))
    return ((f"constraint {number}", each) for number, each in enumerate(_listed(constraints), start=1))


def _listed(constraints: Any) -> Iterable[Any]:
    return constraints if isinstance(constraints, list | tuple | Iterator) else [constraints]


def _named(tables: Mapping[str, "DataFrame"], name: str) -> "DataFrame":
    if name not in tables:
        raise InputError(f"There is no table {shown(name)}. The tables are {', '.join(tables)}.")
    return tables[name].copy()
