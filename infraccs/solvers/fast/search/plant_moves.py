"""The annealer's step for chosen capture: stop or start some plants, meet the targets again, and move the flows."""

import math

import numpy as np

from infraccs.model.part import NOISE_MTPA
from infraccs.runtime.kernels import inner, kernel, whole
from infraccs.solvers.fast.arcs import Arcs

from .choices import Choices, choose, close, opening_cost, rise_in
from .destroy import remove_flow
from .facts import Facts
from .flows import Flows, Scratch, rise_of, settle
from .moves import spread
from .repair import route_waiting

SHORT_MTPA = 100 * NOISE_MTPA  # a target may lack this much from rounding


@kernel
def move_plants(
    facts: Facts,
    arcs: Arcs,
    flows: Flows,
    scratch: Scratch,
    choices: Choices,
    picks: np.ndarray,
    temperature: float,
    pipe_cost: float,
    seed: int,
) -> float:
    """A move for each row of three picked plants. Gives the rise in cost. `pipe_cost` is that of a typical pipe."""
    np.random.seed(seed)
    rise = 0.0
    for k in range(len(picks)):
        _propose(arcs, flows, scratch, choices, picks[k])
        is_met = _meet_targets(facts, choices, picks[k, 0] if np.random.random() < 0.7 else whole(-1), pipe_cost)
        at_plants = rise_in(choices)
        allowed = -temperature * math.log(np.random.random()) - at_plants
        placed = is_met and _reroute(facts, arcs, flows, scratch, choices, allowed)
        on_the_way = settle(facts, flows, allowed if placed else -np.inf)
        close(choices, facts.capture, on_the_way < np.inf)
        if on_the_way < np.inf:
            rise += at_plants + on_the_way
    return rise


@inner
def _propose(arcs: Arcs, flows: Flows, scratch: Scratch, choices: Choices, picked: np.ndarray) -> None:
    """Changes the first plant, those around it, or several of the picked ones, in all years or in some."""
    plant = picked[0]
    steps = len(choices.weight)
    runs = False
    pays = False
    for t in range(steps):
        runs |= choices.rate[plant, t] > 0
        pays |= choices.per_mtpa[plant, t] < 0
    starts = pays and (not runs or np.random.random() < 0.3)
    first = whole(0)
    last = steps
    years = np.random.random()
    if starts or years < 0.1:
        first = int(np.random.random() * steps)
    elif years < 0.6:
        last = 1 + int(np.random.random() * steps)
    if np.random.random() < 0.6:
        for k in range(1 if starts else 1 + int(len(picked) * np.random.random() ** 2)):
            _switch(choices, picked[k], starts, first, last)
        return
    scratch.region[0] = choices.node[plant]
    for k in range(spread(arcs, flows, scratch) if np.random.random() < 0.6 else 1):
        for j in range(choices.first[scratch.region[k]], choices.first[scratch.region[k] + 1]):
            _switch(choices, choices.at_node[j], starts, first, last)


@inner
def _switch(choices: Choices, plant: int, starts: bool, first: int, last: int) -> None:
    """Stops the plant in these steps, or starts it in full where a tonne pays, if that would repay equipping it."""
    if starts:
        rise = opening_cost(choices, choices.rate, plant, first) - opening_cost(choices, choices.rate, plant, last)
        for t in range(first, last):
            rise += min(choices.per_mtpa[plant, t], 0.0) * (choices.max_mtpa[plant, t] - choices.rate[plant, t])
        if rise >= 0:
            return
    for t in range(first, last):
        if choices.per_mtpa[plant, t] < 0 if starts else choices.rate[plant, t] > 0:
            choose(choices, plant, t, choices.max_mtpa[plant, t] * starts)


@inner
def _meet_targets(facts: Facts, choices: Choices, avoided: int, pipe_cost: float) -> bool:
    """Adds capture, earliest first, at the plants that seem cheapest for the tonnes that are lacking."""
    noise = 0.5 * np.random.random() ** 3
    stray = 4 * pipe_cost * np.random.random() ** 2
    for first in range(len(choices.weight)):
        for target in range(len(choices.counts)):
            while choices.surplus[target, first] < -SHORT_MTPA:
                plant = _cheapest(facts, choices, target, first, avoided, noise, stray)
                if plant < 0:
                    return False
                for t in range(first, len(choices.weight)):
                    choose(choices, plant, t, choices.rate[plant, t] + _useful(choices, target, plant, t))
    return True


@inner
def _cheapest(facts: Facts, choices: Choices, target: int, first: int, avoided: int, noise: float, stray: float) -> int:
    """A plant whose node captures nothing may need a new pipe, and bears up to `stray` for that."""
    best = -1
    least = np.inf
    never = len(choices.weight)
    for plant in range(len(choices.node)):
        if plant == avoided or not choices.counts[target, plant] or _useful(choices, target, plant, first) == 0:
            continue
        cost = opening_cost(choices, choices.rate, plant, first) - opening_cost(choices, choices.rate, plant, never)
        is_joined = facts.capture[choices.node[plant], first] > NOISE_MTPA
        cost += np.random.random() * (noise * cost + stray * (0.1 if is_joined else 1.0))
        weight = 0.0
        for t in range(first, never):
            useful = _useful(choices, target, plant, t)
            cost = cost + choices.per_mtpa[plant, t] * useful
            weight = weight + choices.weight[t] * useful
        if cost < least * weight:
            best = plant
            least = cost / weight
    return best


@inner
def _useful(choices: Choices, target: int, plant: int, t: int) -> float:
    amount = min(choices.max_mtpa[plant, t] - choices.rate[plant, t], -choices.surplus[target, t])
    return amount if amount > NOISE_MTPA else 0.0


@inner
def _reroute(facts: Facts, arcs: Arcs, flows: Flows, scratch: Scratch, choices: Choices, allowed: float) -> bool:
    """Removes what the nodes no longer capture, and routes what they now do, unless the move is too dear anyway."""
    steps = len(choices.weight)
    turn = int(np.random.random() * 5040)
    for k in range(1, choices.changed[0] + 1):
        plant = choices.changed[k]
        for t in range(steps):
            flows.waiting[choices.node[plant], t] += choices.rate[plant, t] - choices.before[plant, t]
    for k in range(1, choices.changed[0] + 1):
        node = choices.node[choices.changed[k]]
        for t in range(steps):
            remove_flow(arcs, flows, scratch, node, t, -flows.waiting[node, t], whole(-1), turn)
    placed = rise_of(facts, flows) <= allowed
    for k in range(1, choices.changed[0] + 1):
        node = choices.node[choices.changed[k]]
        placed = placed and route_waiting(facts, arcs, flows, scratch, node, whole(-1))
        for t in range(steps):
            flows.waiting[node, t] = 0
    return placed
