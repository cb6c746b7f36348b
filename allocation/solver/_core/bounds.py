"""Bounds on the size of stable matchings that need no integer program."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from allocation.solver._core.pairs import Column, Pairs


def size_bounds(pairs: Pairs, stable_size: int) -> tuple[int, int]:
    """The fewest and the most that any stable matching can place, given the size of one."""
    if not _has_ties(pairs):
        # With strict lists all stable matchings place the same students.
        return stable_size, stable_size
    if stable_size == np.count_nonzero(np.diff(pairs.first_pair)):
        return 0, stable_size
    return 0, largest_matching_size(pairs)


def _has_ties(pairs: Pairs) -> bool:
    if np.any((np.diff(pairs.student) == 0) & (np.diff(pairs.choice) == 0)):
        return True
    lecturer_rank = pairs.lecturer * (len(pairs.student_ids) + 2) + pairs.rank
    order = np.argsort(lecturer_rank)
    return bool(np.any((np.diff(lecturer_rank[order]) == 0) & (np.diff(pairs.student[order]) != 0)))


def largest_matching_size(pairs: Pairs) -> int:
    """The most that can be placed if stability is ignored: a maximum flow."""
    source, sink = 0, 1
    students = 2 + np.arange(len(pairs.student_ids))
    projects = 2 + len(students) + np.arange(len(pairs.places))
    lecturers = 2 + len(students) + len(projects) + np.arange(len(pairs.loads))
    layers: list[tuple[Column, Column, Column]] = [
        (np.full_like(students, source), students, np.ones_like(students)),
        (students[pairs.student], projects[pairs.project], np.ones_like(pairs.student)),
        (projects, lecturers[pairs.lecturer_of], pairs.places),
        (lecturers, np.full_like(lecturers, sink), pairs.loads),
    ]
    tails, heads, capacities = (
        np.concatenate(part).astype(np.int32) for part in zip(*layers, strict=True)
    )
    nodes = 2 + len(students) + len(projects) + len(lecturers)
    network = csr_array((capacities, (tails, heads)), shape=(nodes, nodes))
    return int(maximum_flow(network, source, sink).flow_value)
