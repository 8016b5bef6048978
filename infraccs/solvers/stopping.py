"""When a plan is good enough: within any one of the gaps that the settings ask for."""

from typing import TYPE_CHECKING, NamedTuple

from infraccs.model.plan import Plan, gap
from infraccs.model.problem import Problem

if TYPE_CHECKING:
    from infraccs.settings.schema import Solver

ROUNDING = 1e-6  # of the cost: what solvers' tolerances can add to a bound or a gap


def transport_cost(problem: Problem, plan: Plan) -> float:
    """The links' part of the objective."""
    names = (variable.name for variable in problem.links.VARIABLES)
    return float(sum((problem.objective[name] * plan[name]).sum() for name in names))


class MoneyGap(NamedTuple):
    """An amount in the problem's money, and a share of the plan's transport cost. At 0, each asks for the optimum."""

    absolute: float = 0.0
    of_transport: float = 0.0

    @classmethod
    def of(cls, settings: "Solver", money_scale: float = 1.0) -> "MoneyGap":
        return cls((settings.absolute_gap or 0.0) * money_scale, settings.transport_gap or 0.0)

    def allowed(self, problem: Problem, plan: Plan | None) -> float:
        """How far the bound may be below the cost of this plan."""
        if plan is None or not self.of_transport:
            return self.absolute
        return max(self.absolute, self.of_transport * transport_cost(problem, plan))


def is_good_enough(settings: "Solver", problem: Problem, plan: Plan, cost: float, bound: float) -> bool:
    if gap(cost, bound) <= settings.gap + ROUNDING:
        return True
    return cost - bound <= MoneyGap.of(settings).allowed(problem, plan) * (1 + ROUNDING)
