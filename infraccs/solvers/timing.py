"""When to lay which pipes for given flows: lot sizing on each route, by dynamic programming over the years."""

from collections.abc import Mapping

import numpy as np

from infraccs.model.part import NOISE_MTPA, running_max
from infraccs.model.problem import Problem


def cheapest_years(problem: Problem, flow_mtpa: np.ndarray, prices: Mapping[str, np.ndarray]) -> np.ndarray:
    """How many pipes to lay on each link in each step, at these prices of `built` and `added`."""
    links = problem.links
    if not links:
        return np.zeros(flow_mtpa.shape)
    first_links, route = np.unique(links.lead, return_inverse=True)

    def cost_of(size: np.ndarray) -> np.ndarray:
        """By link, for as many of the first steps as there are sizes."""
        steps = slice(size.shape[1])
        return prices["built"][:, steps] * links.count_for(size) + prices["added"][:, steps] * links.size_for(size)

    def min_on_route(values: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(values, first_links)[route]

    # Column k of these is for the first k steps: the capacity they need, its least cost, and the step of its last pipe.
    needed = np.maximum(np.abs(links.by_route(flow_mtpa)), links.forced_mtpa)[links.lead]
    peak = running_max(np.c_[np.zeros(len(links)), np.where(needed > NOISE_MTPA, needed, 0)])
    min_cost = np.zeros(peak.shape)
    last_laid = np.zeros(peak.shape, dtype=int)
    for end in range(1, problem.steps + 1):
        size = peak[:, end, None] - peak[:, :end]
        may_lay = problem.may_build[:, :end] & ~(links.once[:, None] & (peak[:, :end] > 0))
        last_pipe = np.where(size > NOISE_MTPA, min_on_route(np.where(may_lay, cost_of(size), np.inf)), 0)
        choices = min_cost[:, :end] + last_pipe
        min_cost[:, end] = choices.min(axis=1)
        last_laid[:, end] = end - 1 - choices[:, ::-1].argmin(axis=1)

    sizes = np.zeros(flow_mtpa.shape)
    rows = np.arange(len(links))
    end_of = np.full(len(links), problem.steps)
    for _ in range(problem.steps):
        step = last_laid[rows, end_of]
        sizes[rows, step] += peak[rows, end_of] - peak[rows, step]
        end_of = step
    sizes[sizes <= NOISE_MTPA] = 0

    costs = cost_of(sizes)
    cheapest_pieces = np.where(costs == min_on_route(costs), links.piece[:, None], len(links) + 1)
    return links.count_for(sizes) * (links.piece[:, None] == min_on_route(cheapest_pieces))
