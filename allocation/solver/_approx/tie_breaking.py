"""Steers the approximation. What is stable with some ties broken is stable with them whole."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from allocation.solver._approx.approximation import find_matching
from allocation.solver._core.pairs import Column, Matching, Pairs


def matching_favouring(pairs: Pairs, weights: NDArray[np.float64]) -> Matching:
    """A stable matching, with ties on both sides broken towards the heavier pairs."""
    with_lecturer = np.bincount(pairs.application, weights)[pairs.application].astype(float)
    choice = _refined(pairs.student, pairs.choice, -weights)
    rank = _refined(pairs.lecturer, pairs.rank, -with_lecturer)
    order = np.lexsort((choice, pairs.student))
    steered = replace(
        pairs,
        project=pairs.project[order],
        lecturer=pairs.lecturer[order],
        choice=choice[order],
        rank=rank[order],
    )
    return pairs.matching_on(steered.projects_in(find_matching(steered)))


def _refined(owner: Column, tier: Column, tie_break: NDArray[np.float64]) -> Column:
    """Each owner's tiers, split by `tie_break` and numbered again from 1."""
    order = np.lexsort((tie_break, tier, owner))
    new_owner, new_tier, new_part = (
        np.diff(values[order], prepend=np.inf) != 0 for values in (owner, tier, tie_break)
    )
    number = np.cumsum(new_owner | new_tier | new_part)
    refined = np.empty_like(tier)
    refined[order] = 1 + number - np.maximum.accumulate(number * new_owner)
    return refined
