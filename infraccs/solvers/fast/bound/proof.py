"""Raises the bound by rounds of cuts, and reports it as it goes."""

import time
from itertools import islice

from infraccs.model.plan import gap
from infraccs.solvers.workers.state import WorkerState

from .relaxation import Relaxation

SHARE_FOR_CUTS = 0.75  # of the time; the rest is for settling their multipliers
MAX_SPELLS = 200  # for one bound, which rises without end if side constraints leave no plan
STALL_ROUNDS = 12
STALL_GAIN = 3e-4
FIRST_MARGIN = 1e-2
LAST_MARGIN = 3e-5


def raise_bound(state: WorkerState) -> None:
    relaxation = Relaxation(state.job.problem, state.job.model, state.rng)
    started = time.monotonic()
    _add_cuts(state, relaxation, started + SHARE_FOR_CUTS * state.seconds_left)
    margin = FIRST_MARGIN
    end = 2 * time.monotonic() - started
    while margin > LAST_MARGIN and relaxation.estimate - state.bound > 3 * LAST_MARGIN * relaxation.transport:
        _report(state, relaxation, margin)
        if time.monotonic() > end and margin < 1e-3:
            break
        _improve(state, relaxation, 4)
        margin /= 3
    state.share_cuts(relaxation.binding_rows(), relaxation.solution)


def _add_cuts(state: WorkerState, relaxation: Relaxation, end: float) -> None:
    """Reports a bound each time the rounds have doubled, and sooner if that may well reach the asked gap."""
    estimates = []
    next_report = 4
    while time.monotonic() < end:
        _improve(state, relaxation, 2)
        estimates.append(relaxation.estimate)
        min_gain = STALL_GAIN * relaxation.transport
        if len(estimates) > STALL_ROUNDS and estimates[-1] - estimates[-1 - STALL_ROUNDS] <= min_gain:
            return
        to_spare = state.wanted_gap - gap(state.cost, estimates[-1]) if state.plan is not None else 0
        if len(estimates) >= next_report or (to_spare > 1e-3 and len(estimates) % 4 == 0):
            _report(state, relaxation, min(to_spare / 2, FIRST_MARGIN) if to_spare > 1e-3 else FIRST_MARGIN, 6)
            next_report = 2 * len(estimates)
        if not relaxation.add_cuts() and len(estimates) > 1:
            return


def _improve(state: WorkerState, relaxation: Relaxation, spells: int) -> None:
    for _ in range(spells):
        state.check()
        relaxation.improve()


def _report(state: WorkerState, relaxation: Relaxation, margin: float, max_spells: int = MAX_SPELLS) -> None:
    state.share_cuts(relaxation.binding_rows(), relaxation.solution)
    for bound in islice(relaxation.bounds(margin), max_spells):
        state.prove(bound)
        state.check()
