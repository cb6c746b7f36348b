"""Why a matching is stable, and the limits within which other matchings are stable too.

A student *waits* for each project that they prefer to their own. Such a pair is *excused*, and
does not block, if the project or its lecturer is full of students ranked at least as high: the
worst rank that it admits is its *cutoff*. With the cutoffs held, stability is a set of limits on
a flow.
"""

import numpy as np

from allocation.solver._core.pairs import BEYOND, NOBODY, Column, Matching, Pairs, held_in, least
from allocation.solver._flow.network import Limits

_KEPT_TIGHT = 0.35


class Cutoffs:
    def __init__(self, pairs: Pairs, matching: Matching) -> None:
        self._pairs = pairs
        held = held_in(matching)
        self.of_project = _worst_if_full(pairs.project[held], pairs.rank[held], pairs.places)
        self.of_lecturer = _worst_if_full(pairs.lecturer[held], pairs.rank[held], pairs.loads)
        own = matching[pairs.student]
        waiting = np.flatnonzero((own == NOBODY) | (pairs.choice < pairs.choice[own]))
        own, rank, lecturer = own[waiting], pairs.rank[waiting], pairs.lecturer[waiting]
        self._waiting = waiting
        self._project_excuses = rank >= self.of_project[pairs.project[waiting]]
        # Type 3bi: a full lecturer is no excuse to one of their own students.
        self._lecturer_excuses = (rank >= self.of_lecturer[lecturer]) & (
            (own == NOBODY) | (pairs.lecturer[own] != lecturer)
        )

    @property
    def stable(self) -> bool:
        return bool(np.all(self._project_excuses | self._lecturer_excuses))

    def loosest(self) -> Limits:
        """Each cutoff eased to the best student waiting, which lets most students move up."""
        return self._limits(*self._eased(self._project_excuses))

    def drawn(self, random: np.random.Generator) -> Limits:
        """Some cutoffs eased, and some kept tight, which lets students move down to make room."""
        pairs = self._pairs
        leans_on_lecturer = random.random(len(pairs.loads)) < 0.5
        by_project = self._project_excuses & ~(
            self._lecturer_excuses & leans_on_lecturer[pairs.lecturer[self._waiting]]
        )
        of_project, of_lecturer = self._eased(by_project)
        return self._limits(
            np.where(random.random(len(of_project)) < _KEPT_TIGHT, self.of_project, of_project),
            np.where(random.random(len(of_lecturer)) < _KEPT_TIGHT, self.of_lecturer, of_lecturer),
        )

    def _eased(self, by_project: np.ndarray) -> tuple[Column, Column]:
        pairs = self._pairs
        on_project, on_lecturer = self._waiting[by_project], self._waiting[~by_project]
        return (
            least(pairs.rank[on_project], pairs.project[on_project], len(pairs.places)),
            least(pairs.rank[on_lecturer], pairs.lecturer[on_lecturer], len(pairs.loads)),
        )

    def _limits(self, of_project: Column, of_lecturer: Column) -> Limits:
        pairs = self._pairs
        project_cutoff, lecturer_cutoff = of_project[pairs.project], of_lecturer[pairs.lecturer]
        project_is_open = pairs.rank < project_cutoff
        is_open = project_is_open & (pairs.rank < lecturer_cutoff)
        worst_choice = least(pairs.choice[is_open], pairs.student[is_open], pairs.cohort)
        worst_with_lecturer = least(
            pairs.choice[project_is_open], pairs.application[project_is_open], len(pairs)
        )
        return Limits(
            allowed_pairs=(pairs.rank <= np.minimum(project_cutoff, lecturer_cutoff))
            & (pairs.choice <= worst_choice[pairs.student])
            & (pairs.choice <= worst_with_lecturer[pairs.application]),
            placed_students=worst_choice != BEYOND,
            full_projects=of_project != BEYOND,
            full_lecturers=of_lecturer != BEYOND,
        )


def _worst_if_full(owner: Column, rank: Column, capacities: Column) -> Column:
    is_full = (np.bincount(owner, minlength=len(capacities)) == capacities) & (capacities > 0)
    return np.where(is_full, -least(-rank, owner, len(capacities)), BEYOND)
