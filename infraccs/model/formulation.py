"""States a problem in cvxpy, from its parts. docs/method/optimisation.md has the equations under the same names."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from infraccs.errors import InputError

from .part import Constraints, Part, Values, to_date
from .side_rows import AUXILIARY, Auxiliaries, SideRows

if TYPE_CHECKING:
    import cvxpy as cp

    from .problem import Problem

WAYS = ("forward", "backward")


@dataclass
class Model:
    """`owners` gives the part whose rows each variable and each constraint has. Side constraints are not among them."""

    cost: "cp.Expression"
    variables: dict[str, "cp.Variable"]
    constraints: dict[str, "cp.Constraint"]
    owners: dict[str, Part]


def formulate(problem: "Problem", tight: bool) -> Model:
    """The equations of Morbee, Serpa and Tzimas (2011), with those of the further parts that the problem has.

    The tight model has the same optimum, with finite bounds and with the directions of flow that the cuts need.
    """
    import cvxpy as cp

    needs = replace(problem.needs, is_tight=tight or bool(problem.side_rows))
    bounds = problem.bounds(needs)
    model = Model(cp.Constant(0), {}, {}, {})
    for part in problem.parts:
        for name, _, is_integer, _ in part.VARIABLES:
            variable = cp.Variable(problem.shapes[name], name, integer=is_integer, bounds=list(bounds[name]))
            model.cost += cp.sum(cp.multiply(problem.objective[name], variable))
            model.variables[name] = variable
            model.owners[name] = part
    for part in problem.parts:
        for name, constraint in part.constraints(problem, model.variables, needs):
            model.constraints[name] = constraint
            model.owners[name] = part
    if tight and problem.links:
        # z: whether the link carries CO₂ this way in this year. Only the cuts tie it to the flow.
        may_flow = problem.may_build, problem.may_build & ~problem.links.one_way[:, None]
        used = [
            cp.Variable(may.shape, f"used_{way}", bounds=[0, 1.0 * may])
            for way, may in zip(WAYS, may_flow, strict=True)
        ]
        model.variables |= {variable.name(): variable for variable in used}
        # Each direction in use takes a pipe.
        model.constraints["use_needs_a_pipe"] = sum(used) <= model.variables["built"] @ to_date(problem.steps)
    return model


def rows_of_parts(problem: "Problem") -> SideRows:
    if all(type(part).side_constraints is Part.side_constraints for part in problem.parts):
        return SideRows()  # spares the import of cvxpy
    return rows_of(problem, lambda x: (each for part in problem.parts for each in part.side_constraints(problem, x)))


def constrained(problem: "Problem", constraints: Callable[[Values], Constraints]) -> "Problem":
    """The problem with further named constraints on its variables."""
    return replace(problem, extra_rows=SideRows.stacked([problem.extra_rows, rows_of(problem, constraints)]))


def rows_of(problem: "Problem", constraints: Callable[[Values], Iterable[tuple[str, Any]]]) -> SideRows:
    import cvxpy as cp

    # cvxpy has no variables without entries, so those are arrays. A constraint on nothing else is a truth value.
    variables = {name: cp.Variable(shape, name) for name, shape in problem.shapes.items() if shape[0]}
    x = {name: variables.get(name, np.zeros(shape)) for name, shape in problem.shapes.items()}
    anchor = cp.sum(variables["stored"])
    named = [(name, _checked(name, constraint, anchor)) for name, constraint in constraints(x)]
    if not named:
        return SideRows()
    try:
        program = cp.Problem(cp.Minimize(0 * anchor), [constraint for _, constraint in named])
        data, _, _ = program.get_problem_data(cp.SCIPY)
    except (cp.SolverError, cp.error.ParameterError, ValueError) as error:
        raise InputError(f"The constraints must be linear, with finite numbers. cvxpy says: {error}") from None
    rows = _rows_from(data, variables, {constraint.id: name for name, constraint in named})
    is_unusable = np.isnan(rows.lower) | (rows.lower == np.inf) | ~np.isfinite(rows.typical_factor())
    if is_unusable.any():
        raise InputError(f"{rows.names[is_unusable][0]} has a value that is missing or infinite. Give finite numbers.")
    return rows.select(rows.lower > -np.inf)


def _checked(name: str, constraint: Any, anchor: "cp.Expression") -> "cp.Constraint":
    import cvxpy as cp

    if isinstance(constraint, bool | np.bool_ | np.ndarray) and np.asarray(constraint).dtype == bool:
        return 0 * anchor >= 1.0 * (not np.all(constraint))
    if not isinstance(constraint, cp.Constraint):
        raise InputError(f"{name} is a {type(constraint).__name__}. Give a cvxpy constraint, such as x <= 5.")
    if not constraint.is_dcp():
        raise InputError(f"{name} is not linear. State it with sums of variables times numbers.")
    return constraint


def _rows_from(data: dict[str, Any], variables: dict[str, "cp.Variable"], names: dict[int, str]) -> SideRows:
    """SciPy's interface has A·x = b, then G·x ≤ h. Columns that are none of our variables' are auxiliary."""
    program = data["param_prob"]
    width = len(data["c"])
    equations, inequalities = (sparse.csr_array((0, width) if data[key] is None else data[key]) for key in "AG")
    equal_to, at_most = (np.zeros(0) if data[key] is None else data[key] for key in "bh")
    matrix = sparse.vstack([equations, -equations, -inequalities], "csr")
    matrix.eliminate_zeros()
    by_row = np.array([names.get(each.id, AUXILIARY) for each in program.constraints for _ in range(each.size)], object)
    terms = {}
    is_auxiliary = np.ones(width, dtype=bool)
    for name, variable in variables.items():
        if variable.id in program.var_id_to_col:
            columns = places(program.var_id_to_col[variable.id], variable.shape).ravel()
            terms[name] = matrix[:, columns]
            is_auxiliary[columns] = False
    terms[AUXILIARY] = matrix[:, is_auxiliary]
    return SideRows(
        np.r_[by_row[: len(equal_to)], by_row],
        np.r_[equal_to, -equal_to, -at_most],
        {name: block for name, block in terms.items() if block.nnz},
        Auxiliaries(*(side[is_auxiliary] for side in _domains(data))) if terms[AUXILIARY].nnz else Auxiliaries(),
    )


def _domains(data: dict[str, Any]) -> Auxiliaries:
    width = len(data["c"])
    lower = np.full(width, -np.inf) if data["lower_bounds"] is None else data["lower_bounds"]
    upper = np.full(width, np.inf) if data["upper_bounds"] is None else data["upper_bounds"]
    is_boolean = np.isin(np.arange(width), data["bool_vars_idx"])
    is_integer = np.isin(np.arange(width), data["int_vars_idx"])
    lower = np.where(is_boolean, np.maximum(lower, 0), lower)
    upper = np.where(is_boolean, np.minimum(upper, 1), upper)
    return Auxiliaries(lower, upper, is_boolean | is_integer)


def places(first: int, shape: tuple[int, ...]) -> np.ndarray:
    """Where cvxpy puts the entries of a variable or a constraint, which it flattens column by column."""
    return first + np.arange(np.prod(shape, dtype=int)).reshape(shape, order="F")
