"""Between plans and the model's values.

A solver takes 1e-7 for a whole number, and under a big M that lets flow through a pipe that is not paid for. So every
plan is made the same way: its whole numbers are settled first, and the amounts are solved for with them fixed.
"""

from collections.abc import Mapping

import numpy as np

from infraccs.model.part import NOISE_MTPA, Part
from infraccs.model.plan import Plan
from infraccs.model.problem import Problem
from infraccs.model.side_rows import AUXILIARY

from .highs import solve_linear
from .matrices import Matrices
from .timing import cheapest_years

Arrays = dict[str, np.ndarray]


def plan_with(problem: Problem, model: Matrices, settled: Mapping[str, np.ndarray]) -> Plan | None:
    """The cheapest plan with at most the pipes in `built`, if they are enough and keep to the side constraints.

    Other whole numbers may be settled too. Those that are not are solved for as fractions, and rounded up.
    """
    values = solve_linear(_fixed(problem, model, settled), must_decide=False)
    if values is None:
        return None
    x = _without_noise(problem, model, values)
    unsettled = [name for name in _whole_numbers(model) if name not in settled]
    if not unsettled:
        return _trimmed(problem, x)
    needed = {name: new for part in problem.parts for name, new in part.trimmed(problem, x).items()}
    rounded = {name: needed[name] if name in needed else np.round(x[name]) for name in unsettled}
    plan = plan_with(problem, model, {**settled, **rounded})
    if plan is None and problem.side_rows:
        rounded_up = {name: np.maximum(rounded[name], np.ceil(x[name] - 1e-6)) for name in unsettled}
        return plan_with(problem, model, {**settled, **rounded_up})
    return plan or _trimmed(problem, x | rounded)


def _whole_numbers(model: Matrices) -> list[str]:
    return [name for name, places in model.columns.items() if model.integer[places].any()]


def _fixed(problem: Problem, model: Matrices, settled: Mapping[str, np.ndarray]) -> Matrices:
    lower = model.lower.copy()
    upper = model.upper.copy()
    for name, counts in settled.items():
        is_whole = model.integer[model.columns[name]]
        places = model.columns[name][is_whole]
        lower[places] = upper[places] = np.clip(counts[is_whole], lower[places], upper[places])
        if name != AUXILIARY and (amount := problem.variables[name].switches):
            upper[model.columns[amount][upper[model.columns[name]] == 0]] = 0
    return model.with_bounds(lower, upper)


def _without_noise(problem: Problem, model: Matrices, values: np.ndarray) -> Arrays:
    x = {name: values[model.columns[name]] for name in problem.variables}
    flow = x["forward"] - x["backward"]
    x = {name: np.where(amounts > NOISE_MTPA, amounts, 0) for name, amounts in x.items()}
    flow = np.where((np.abs(flow) > NOISE_MTPA) & (x["added"].cumsum(axis=1) > 0), flow, 0)
    x |= {"forward": np.maximum(flow, 0), "backward": np.maximum(-flow, 0)}
    return x | ({AUXILIARY: values[model.columns[AUXILIARY]]} if AUXILIARY in model.columns else {})


def _trimmed(problem: Problem, x: Arrays) -> Plan | None:
    if not problem.side_rows.hold(x):
        return None
    for part in problem.parts:
        x = _with_part_trimmed(problem, part, x)
    return Plan(x)


def _with_part_trimmed(problem: Problem, part: Part, x: Arrays) -> Arrays:
    """As a whole if the side constraints allow that, and else row by row."""
    trimmed = part.trimmed(problem, x)
    if problem.side_rows.hold(x | trimmed):
        return x | trimmed
    differs = np.any([(new != x[name]).any(axis=1) for name, new in trimmed.items()], axis=0)
    for row in np.flatnonzero(differs):
        is_own = np.arange(len(part))[:, None] == row
        trial = x | {name: np.where(is_own, new, x[name]) for name, new in trimmed.items()}
        if problem.side_rows.hold(trial):
            x = trial
    return x


def plan_from(problem: Problem, model: Matrices, values: np.ndarray) -> Plan | None:
    """The plan nearest to a solver's values."""
    whole = {name: np.round(values[model.columns[name]]) for name in _whole_numbers(model)}
    if (plan := plan_with(problem, model, whole)) or not problem.links:
        return plan
    leaks = (values[model.columns["added"]] > 0) & ~(problem.links.once & whole["built"].any(axis=1))[:, None]
    return plan_with(problem, model, {"built": np.maximum(whole["built"], leaks)})


def plan_for(problem: Problem, model: Matrices, flow_mtpa: np.ndarray, **switches: np.ndarray) -> Plan | None:
    """A plan whose pipes are the cheapest that carry these flows."""
    return plan_with(problem, model, {"built": cheapest_years(problem, flow_mtpa, problem.objective), **switches})


def values_of(model: Matrices, plan: Plan) -> np.ndarray:
    values = np.zeros(len(model.cost))
    arrays = {**plan, "used_forward": plan["forward"] > 0, "used_backward": plan["backward"] > 0}
    for name, places in model.columns.items():
        values[places] = arrays[name]
    return np.maximum(values, model.lower)
