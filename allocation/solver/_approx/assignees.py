"""Worst assignees in amortised constant time, however large the capacity (Section 5.4)."""

import numpy as np

from allocation.solver._core.pairs import NOBODY, Column, Pairs, compact, filled, side_by_side


class Assignees:
    """The students held by each owner, where the owners are all projects or all lecturers.

    Students are filed by *standing*: a run of consecutive numbers for each owner, two for
    each of its ranks, with phase 2 ahead of phase 1. A lower standing is meta-preferred.
    """

    def __init__(self, pairs: Pairs, owner_of_pair: Column, capacities: Column) -> None:
        rank_span = len(pairs.student_ids) + 2
        owner_ranks, rank_index = np.unique(
            owner_of_pair * rank_span + pairs.rank, return_inverse=True
        )
        owner_ends = np.searchsorted(owner_ranks, np.arange(1, len(capacities) + 1) * rank_span)
        self.room, self._worst_standing = side_by_side(capacities, 2 * owner_ends - 1)
        self._best_standing = compact(2 * rank_index)
        # A doubly linked list of students for each standing.
        self._first = filled(NOBODY, 2 * len(owner_ranks))
        unlinked = np.full(pairs.cohort, NOBODY)
        self._next, self._previous = side_by_side(unlinked, unlinked)

    def add(self, owner: int, student: int, pair: int, phase: int) -> None:
        standing = self._best_standing[pair] + (phase == 1)
        follower = self._first[standing]
        self._first[standing] = student
        self._next[student] = follower
        self._previous[student] = NOBODY
        if follower != NOBODY:
            self._previous[follower] = student
        self.room[owner] -= 1

    def remove(self, owner: int, student: int, pair: int, phase: int) -> None:
        leader, follower = self._previous[student], self._next[student]
        if leader == NOBODY:
            self._first[self._best_standing[pair] + (phase == 1)] = follower
        else:
            self._next[leader] = follower
        if follower != NOBODY:
            self._previous[follower] = leader
        self.room[owner] += 1

    def worst_assignee_behind(self, owner: int, pair: int, phase: int) -> int:
        """A worst assignee, if the applicant in `pair` is meta-preferred to them; else NOBODY.

        Ask only when the owner is full and not precarious. From then on it never accepts a
        worse student, which is why the search may resume where it last stopped.
        """
        worst = self._worst_standing[owner]
        while self._first[worst] == NOBODY:
            worst -= 1
        self._worst_standing[owner] = worst
        return self._first[worst] if self._best_standing[pair] + (phase == 1) < worst else NOBODY
