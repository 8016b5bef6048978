"""How each of cvxpy's other solvers is given its limits, and how its bound and its failures are read.

cvxpy passes on no bounds, hides some solvers' exceptions, and has one status for a failure and for running out of time
before the first plan. So each solver's own object is asked.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solvers.conic_solvers import cbc_conif, scip_conif, xpress_conif
from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

from .highs import SolverFailure

Data = dict[str, Any]


class Outcome(NamedTuple):
    """Of a solver that reached the gap or the time limit. `answer` is for cvxpy to unpack, and may hold no plan."""

    answer: Any
    bound: float


def _solve(interface: Any, data: Data, options: dict[str, Any]) -> Any:
    return interface.solve_via_data(data, warm_start=False, verbose=False, solver_opts=options)


def _if_set(option: str, money: float) -> dict[str, float]:
    """Without a gap in money, a solver keeps its own default."""
    return {option: money} if money else {}


def _status_name(status: int, constants: Any, names: list[str]) -> str:
    return next((name for name in names if getattr(constants, name, None) == status), str(status))


def _gurobi(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    from gurobipy import GRB, Env

    # The default environment's errors have no text in any thread but the one that first used it.
    options = {"env": Env(), "MIPGap": gap, "TimeLimit": seconds, **_if_set("MIPGapAbs", money)}
    answer = _solve(SOLVER_MAP_CONIC["GUROBI"], data, options)
    model = answer["model"]
    if (status := model.Status) not in (GRB.OPTIMAL, GRB.TIME_LIMIT):
        model.Params.TimeLimit = 0
        # Raises again what cvxpy hid. Outside the main thread, optimize() of Gurobi 14 would drop the error's text.
        model.optimizeAsync()
        model.sync()
        raise SolverFailure(f"Its status is {_status_name(status, GRB, dir(GRB.Status))}.")
    return Outcome(answer, model.ObjBound)


def _cplex(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    options = {"mip.tolerances.mipgap": gap, "timelimit": seconds, **_if_set("mip.tolerances.absmipgap", money)}
    answer = _solve(SOLVER_MAP_CONIC["CPLEX"], data, {"cplex_params": options})
    model = answer["model"]
    codes = model.solution.status
    optimal = codes.MIP_optimal, codes.optimal_tolerance
    out_of_time = codes.MIP_time_limit_feasible, codes.MIP_time_limit_infeasible
    if (status := model.solution.get_status()) not in optimal + out_of_time:
        model.parameters.timelimit.set(0)
        model.solve()  # raises again what cvxpy hid
        raise SolverFailure(f"Its status is {model.solution.get_status_string(status)}.")
    return Outcome(answer, model.solution.MIP.get_best_objective())


def _copt(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    from coptpy import COPT

    answer = _solve(SOLVER_MAP_CONIC["COPT"], data, {"RelGap": gap, "TimeLimit": seconds, **_if_set("AbsGap", money)})
    model = answer["model"]
    if (status := model.status) not in (COPT.OPTIMAL, COPT.TIMEOUT):
        model.setParam("TimeLimit", 0)
        model.solve()  # raises again what cvxpy hid
        names = "UNSTARTED INFEASIBLE UNBOUNDED INF_OR_UNB NUMERICAL IMPRECISE UNFINISHED INTERRUPTED"
        raise SolverFailure(f"Its status is {_status_name(status, COPT, names.split())}.")
    return Outcome(answer, model.BestBnd)


class _Xpress(xpress_conif.XPRESS):
    def __delattr__(self, name: str) -> None:
        """cvxpy would drop the problem, which holds the bound."""


def _xpress(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    from xpress import SolStatus, SolveStatus, StopType

    interface: Any = _Xpress()
    answer = _solve(interface, data, {"miprelstop": gap, "timelimit": seconds, **_if_set("mipabsstop", money)})
    facts = interface.prob_.attributes
    if facts.solstatus in (SolStatus.INFEASIBLE, SolStatus.UNBOUNDED):
        raise SolverFailure(f"Its status is {SolStatus(facts.solstatus).name}.")
    if facts.solvestatus != SolveStatus.COMPLETED and facts.stopstatus not in (StopType.TIMELIMIT, StopType.MIPGAP):
        raise SolverFailure(f"Its status is {StopType(facts.stopstatus).name}.")
    return Outcome(answer, facts.bestbound)


def _mosek(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    import mosek

    options = {"MSK_DPAR_MIO_TOL_REL_GAP": gap, "MSK_DPAR_OPTIMIZER_MAX_TIME": seconds}
    options |= _if_set("MSK_DPAR_MIO_TOL_ABS_GAP", money)
    answer = _solve(SOLVER_MAP_CONIC["MOSEK"], data, {"mosek_params": options})
    task = answer["task"]
    if task.getintinf(mosek.iinfitem.optimize_response) != int(mosek.rescode.trm_max_time):
        status = task.getsolsta(mosek.soltype.itg)
        if status not in (mosek.solsta.integer_optimal, mosek.solsta.prim_feas):
            raise SolverFailure(f"Its status is {status}, {task.getprosta(mosek.soltype.itg)}.")
    has_bound = task.getintinf(mosek.iinfitem.mio_obj_bound_defined)
    return Outcome(answer, task.getdouinf(mosek.dinfitem.mio_obj_bound) if has_bound else -np.inf)


class _Scip(scip_conif.SCIP):
    def _solve(self, model: Any, *arguments: Any) -> Any:
        model.optimize()  # first here, since cvxpy would hide its error
        return super()._solve(model, *arguments)


def _scip(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    options = {"limits/gap": gap, "limits/time": seconds, **_if_set("limits/absgap", money)}
    answer = _solve(_Scip(), data, {"scip_params": options})
    if (status := answer["model"].getStatus()) not in ("optimal", "gaplimit", "timelimit"):
        raise SolverFailure(f"Its status is {status}.")
    return Outcome(answer, answer["model"].getDualbound())


def _scipy(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    options = {"mip_rel_gap": gap, "time_limit": seconds, **_if_set("mip_abs_gap", money)}  # passed on to its HiGHS
    answer = _solve(SOLVER_MAP_CONIC["SCIPY"], data, {"scipy_options": options})
    if answer.status not in (0, 1):  # optimal, or at a limit
        raise SolverFailure(answer.message)
    return Outcome(answer, -np.inf if answer.mip_dual_bound is None else answer.mip_dual_bound)


class _Cbc(cbc_conif.CBC):
    # Keeps CBC's own words, since cvxpy has one status for reaching the gap and for running out of time.
    STATUS_MAP_MIP = {status: status for status in cbc_conif.CBC.STATUS_MAP_MIP}  # noqa: RUF012


def _cbc(data: Data, gap: float, seconds: float, money: float = 0) -> Outcome:
    options = {"allowableFractionGap": gap, "maximumSeconds": seconds, **_if_set("allowableGap", money)}
    answer = _solve(_Cbc(), data, options)
    status = answer["status"]
    if status not in ("solution", "stopped on gap", "stopped on time"):
        raise SolverFailure(f"Its status is {status}.")
    answer["status"] = cp.OPTIMAL_INACCURATE
    cost = answer["value"]
    if status == "stopped on time" or gap >= 1:
        return Outcome(answer, -np.inf)
    # cvxpy drops CBC's model. Its gap is a share of the cost or of the bound, whichever is larger in size.
    return Outcome(answer, min(cost * (1 - gap), cost / (1 - gap), cost - money))


# Each takes cvxpy's data, the gap, the seconds, and the gap in money.
INTERFACES: dict[str, Callable[[Data, float, float, float], Outcome]] = {
    "CBC": _cbc,
    "COPT": _copt,
    "CPLEX": _cplex,
    "GUROBI": _gurobi,
    "MOSEK": _mosek,
    "SCIP": _scip,
    "SCIPY": _scipy,
    "XPRESS": _xpress,
}
