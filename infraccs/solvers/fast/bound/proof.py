"""Raises the bound by rounds of cuts, and reports it as it goes."""

import time
from itertools import islice

from infraccs.model.plan import gap
from infraccs.solvers.workers.state import WorkerState

from .carriage import bound_by_carriage
from .relaxation import Relaxation, with_finite_bounds

# A larger relaxation would not be solved in the time, and its core is better spent on the search.
MAX_COLUMNS_PER_SECOND = 4000
MIN_SECONDS = 60
MAX_SHARE_FOR_SETTLING = 0.25  # of the time, for settling the multipliers once no more cuts are added
SETTLING_SPELLS = 45
MAX_SPELLS = 200  # for one bound, which rises without end if side constraints leave no plan
STALL_ROUNDS = 24
STALL_GAIN = 3e-4
SHARING_ROUNDS = 10  # after so many, the search hears of the relaxation again
FIRST_MARGIN = 1e-2
LAST_MARGIN = 3e-5


def raise_bound(state: WorkerState) -> None:
    problem = state.job.problem
    model = state.job.model
    state.prove(bound_by_carriage(problem, with_finite_bounds(model)))
    if len(model.cost) > MAX_COLUMNS_PER_SECOND * max(state.seconds_left, MIN_SECONDS):
        return
    relaxation = Relaxation(problem, model, state.rng)
    started = time.monotonic()
    _add_cuts(state, relaxation)
    margin = FIRST_MARGIN / 3
    end = 2 * time.monotonic() - started
    _improve(state, relaxation, 3)
    while margin > LAST_MARGIN and relaxation.estimate - state.bound > 3 * LAST_MARGIN * relaxation.transport:
        _report(state, relaxation, margin)
        if time.monotonic() > end and margin < 1e-3:
            break
        _improve(state, relaxation, 4)
        margin /= 3
    state.share_cuts(relaxation.binding_rows(), relaxation.solution)


def _add_cuts(state: WorkerState, relaxation: Relaxation) -> None:
    """Reports a bound each time the rounds have tripled, and sooner if that may well reach the asked gap."""
    estimates = []
    next_report = 6
    settling_s = max_settling_s = MAX_SHARE_FOR_SETTLING * state.seconds_left
    _improve(state, relaxation, 1)
    while state.seconds_left > settling_s:
        state.check()
        relaxation.improve(roughly=True)
        estimates.append(relaxation.estimate)
        if _has_stalled(estimates, STALL_GAIN * relaxation.transport):
            return
        to_spare = state.wanted_gap - gap(state.cost, estimates[-1]) if state.plan is not None else 0
        if len(estimates) >= next_report or (to_spare > 1e-3 and len(estimates) % 8 == 0):
            started = time.monotonic()
            _improve(state, relaxation, 1)
            settling_s = min(SETTLING_SPELLS * (time.monotonic() - started), max_settling_s)
            _report(state, relaxation, min(to_spare / 2, FIRST_MARGIN) if to_spare > 1e-3 else FIRST_MARGIN, 6)
            next_report = 3 * len(estimates)
        elif len(estimates) % SHARING_ROUNDS == 0:
            state.share_cuts(relaxation.binding_rows(), relaxation.solution)
        if not relaxation.add_cuts():
            _improve(state, relaxation, 2)
            if not relaxation.add_cuts():
                return


def _has_stalled(estimates: list[float], min_gain: float) -> bool:
    """A rough solution may overshoot, so the lowest of each stretch of rounds counts."""
    stretch = STALL_ROUNDS // 3
    if len(estimates) < STALL_ROUNDS + stretch:
        return False
    return min(estimates[-stretch:]) - min(estimates[-STALL_ROUNDS - stretch : -STALL_ROUNDS]) <= min_gain


def _improve(state: WorkerState, relaxation: Relaxation, spells: int) -> None:
    for _ in range(spells):
        state.check()
        relaxation.improve()


def _report(state: WorkerState, relaxation: Relaxation, margin: float, max_spells: int = MAX_SPELLS) -> None:
    state.share_cuts(relaxation.binding_rows(), relaxation.solution)
    for bound in islice(relaxation.bounds(margin), max_spells):
        state.prove(bound)
        state.check()
