"""Raises the bound by rounds of cuts, and reports it as it goes."""

import time

from infraccs.optimise.network import gap
from infraccs.optimise.workers.desk import Desk

from .relaxation import Relaxation

SHARE_FOR_CUTS = 0.7  # of the time; the rest is for settling their multipliers
STALL_ROUNDS = 12
STALL_GAIN = 3e-4
SETTLED = 1e-4


def raise_bound(desk: Desk) -> None:
    relaxation = Relaxation(desk.job.network, desk.job.model, desk.rng)
    started, estimates = time.monotonic(), []
    last_round, next_report = started + SHARE_FOR_CUTS * desk.seconds_left, started + 0.5
    while time.monotonic() < last_round:
        for _ in range(2):
            desk.check()
            relaxation.improve()
        estimates.append(relaxation.estimate)
        if len(estimates) > STALL_ROUNDS and estimates[-1] <= estimates[-1 - STALL_ROUNDS] * (1 + STALL_GAIN):
            break
        now = time.monotonic()
        enough = desk.plan is not None and gap(desk.cost, estimates[-1]) < desk.job.settings.gap * 0.9
        if now > next_report or (enough and len(estimates) % 4 == 0):
            _settle(desk, relaxation, (now - started) * 0.15)
            next_report = 2 * time.monotonic() - started
        if not relaxation.add_cuts() and len(estimates) > 1:
            break
    _settle(desk, relaxation, min(desk.seconds_left * 0.9, 2 * (time.monotonic() - started)))


def _settle(desk: Desk, relaxation: Relaxation, seconds: float) -> None:
    """Improves the multipliers with the cuts as they are, for about so long, or until the bound meets the estimate."""
    end, sharpening_s = time.monotonic() + seconds, 0.0
    for share in (0.25, 0.4, 1):
        until = time.monotonic() + share * (end - time.monotonic() - 1.5 * sharpening_s)
        while time.monotonic() < until and gap(relaxation.estimate, relaxation.quick_bound()) > SETTLED:
            desk.check()
            relaxation.improve()
        before = time.monotonic()
        desk.prove(relaxation.sharp_bound(desk.seconds_left))
        sharpening_s = time.monotonic() - before
        if gap(relaxation.estimate, desk.bound) <= SETTLED or end - time.monotonic() < 3 * sharpening_s:
            break
    desk.share_cuts(relaxation.binding_rows(), relaxation.values)
