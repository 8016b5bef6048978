"""Which routes a plan should change, where its design needs pressure from nowhere."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .design import UnworkableError
from .program import NO_BAR, Program
from .reaches import Ground

MIN_WORTH = 0.01  # below this, a reach's drop costs only energy
SAVED_SHARE = 0.5  # of a route's friction, at the least, once each of its pipes is held to less


def blame(program: Program, ground: Ground) -> UnworkableError:
    """The relief may stand anywhere on a stretch without pumps, but the program's duals mark the whole stretch.

    Its steepest gradients are blamed first, until easing them would be enough.
    """
    passages = ground.passages
    reaches = ground.reaches
    worth = program.relief_per_bar()
    gradient = program.values[program.bar_km]
    relief, is_binding, worth_km = (
        np.bincount(reaches.passage, values)
        for values in (
            program.values[program.relief].sum(axis=0),
            np.abs(worth) > MIN_WORTH,
            reaches.km * np.where(worth > MIN_WORTH, worth, 0),
        )
    )
    friction = worth_km * gradient
    lowest_m = np.array([profile.height_m.min() for profile in ground.profiles])[passages.route]
    eased = []
    hopeless = []
    for stretch in _stretches(ground, np.flatnonzero((is_binding > 0) | (relief > NO_BAR))):
        if (shortage := relief[stretch].sum()) <= NO_BAR:
            continue
        if friction[stretch].sum() < shortage:
            hopeless.append(stretch[lowest_m[stretch].argmin()])
            continue
        steepest = stretch[np.argsort(-gradient[stretch], kind="stable")]
        steepest = steepest[friction[steepest] > 0]
        eased += list(steepest[: np.searchsorted(SAVED_SHARE * friction[steepest].cumsum(), shortage) + 1])
    return UnworkableError(*(np.unique(passages.route[some]).tolist() for some in (eased + hopeless, hopeless)))


def _stretches(ground: Ground, chosen: np.ndarray) -> list[np.ndarray]:
    """These passages, in groups that meet in one step."""
    passages = ground.passages
    ends = np.r_[passages.from_node[chosen], passages.to_node[chosen]]
    meetings, places = np.unique(np.c_[ends, np.tile(passages.step[chosen], 2)], axis=0, return_inverse=True)
    start, end = places.reshape(2, -1)
    graph = sparse.coo_matrix((np.ones(len(chosen)), (start, end)), shape=(len(meetings),) * 2)
    count, labels = connected_components(graph, directed=False)
    return [chosen[labels[start] == label] for label in range(count)]
