"""What a worker does in each role."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future

from infraccs.optimise.bound.branching import WITHOUT_HEURISTICS, branch
from infraccs.optimise.search.first_plan import start

from .desk import Desk
from .messages import Role, Subject

SMALL = 200  # pipes × years: HiGHS may be done with such a model before the kernels have loaded
# Branching helps only where the simplex method gets through the relaxation in a fraction of the time.
BRANCHING_SECONDS_PER_CUT_SQUARED = 4e-6

_ready: dict[Role, Future[None]] = {}


def warm_up(roles: Iterable[Role]) -> None:
    """Starts to load or compile the roles' kernels."""

    def load(role: Role) -> None:
        try:
            from .rehearsal import rehearse

            _ready[role].set_result(rehearse(role))
        except Exception as error:
            _ready[role].set_exception(error)

    for role in set(roles) - set(_ready):
        _ready[role] = Future()
        threading.Thread(target=load, args=[role]).start()


def _wait_for(desk: Desk, role: Role) -> None:
    warm_up([role])
    while not _ready[role].done():
        desk.check()
        time.sleep(0.01)
    _ready[role].result()


def prove(desk: Desk) -> None:
    settings = desk.job.settings
    if not start(desk):
        desk.tell(Subject.INFEASIBLE, None)
        return
    if settings.method == "fast":
        _raise_bound(desk)
    if settings.name != "HIGHS":
        from infraccs.optimise.other_solvers import solve_with_cvxpy

        solve_with_cvxpy(desk)
    elif settings.method == "plain":
        branch(desk)
    elif desk.cuts is not None and BRANCHING_SECONDS_PER_CUT_SQUARED * desk.cuts.shape[0] ** 2 < desk.seconds_left:
        branch(desk, **WITHOUT_HEURISTICS)
    if settings.name == "HIGHS" and not desk.is_over and (settings.method == "plain" or desk.cuts.shape[0] < 1000):
        branch(desk, mip_feasibility_tolerance=1e-9)
    if settings.method == "fast":
        search(desk)
    desk.tell(Subject.FINISHED, None)


def _raise_bound(desk: Desk) -> None:
    warm_up([Role.PROVE])
    if desk.job.network.may_build.size <= SMALL and desk.job.settings.name == "HIGHS" and not _ready[Role.PROVE].done():
        branch(desk, give_up=_ready[Role.PROVE].done)
    _wait_for(desk, Role.PROVE)
    from infraccs.optimise.bound.proof import raise_bound

    raise_bound(desk)


def search(desk: Desk) -> None:
    _wait_for(desk, Role.SEARCH)
    from infraccs.optimise.search import schedule

    schedule.search(desk)


TASKS: dict[Role, Callable[[Desk], None]] = {Role.PROVE: prove, Role.SEARCH: search}
