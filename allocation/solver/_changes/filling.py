"""Fills what is still free, and moves nobody who is held."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from allocation.solver._core.lottery import draw_tickets
from allocation.solver._core.objectives import Objective
from allocation.solver._core.pairs import NOBODY, number_by_lottery
from allocation.solver._flow.network import Limits, best_matching
from allocation.solver._instance import Allocation, Instance, Lecturer
from allocation.solver._options import Options
from allocation.solver._result import Progress, Result
from allocation.solver._solve import solve


def fill(
    instance: Instance,
    held: Allocation,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Keep every `held` placement, and place the other students stably in what is left.

    A placement is held even if it is off the student's list, vetoed, against a pin or over a
    capacity, unless its student or project is gone. The result's bounds are for allocations
    that hold the same. `check(instance, result.allocation)` lists what the holding costs.
    """
    return solve(_holding(instance, held), options, on_progress=on_progress)


def fill_by_lottery(
    instance: Instance,
    held: Allocation,
    eligible: Mapping[str, Collection[str]],
    seed: int = 0,
    *,
    submitted: Collection[str] | None = None,
) -> dict[str, str]:
    """New placements, as many as possible, on free places that the students need not have chosen.

    `eligible` gives the projects open to each student who takes part. Those who `submitted`
    choices (by default, those who have some) go first, and lots settle the rest.
    """
    holding = _holding(instance, held)
    if submitted is None:
        submitted = [student for student, choices in instance.students.items() if choices]
    taken = Counter(holding.pins.values())
    free = {id_ for id_, project in holding.projects.items() if taken[id_] < project.places}
    lists = {}
    for student in instance.students:
        projects = [] if student in holding.pins else free.intersection(eligible.get(student, ()))
        lists[student] = [list(projects)] if projects else []
    unranked = {id_: Lecturer(lecturer.load) for id_, lecturer in holding.lecturers.items()}
    pairs = number_by_lottery(replace(holding, students=lists, lecturers=unranked), seed)

    # Drawn afresh: those left over tend to be the ones whom the run's own lottery put last.
    tickets = draw_tickets(pairs.student_ids, "leftover", seed)
    went_first = set(submitted)
    is_late = np.array([student not in went_first for student in pairs.student_ids])
    turn = np.argsort(np.lexsort((tickets, is_late))) - pairs.cohort
    # The top bits of a product of tickets give each pair a lot of its own.
    lots = tickets[pairs.student] * draw_tickets(pairs.project_ids, "free", seed)[pairs.project]
    objectives = [
        Objective(lambda pairs, which: turn[pairs.student[which]]),
        Objective(lambda pairs, which: (lots[which] >> 55).astype(np.int64)),
    ]
    nobody = np.full(pairs.cohort, NOBODY)
    return pairs.allocation(best_matching(pairs, objectives, Limits.none(pairs), nobody))


def _holding(instance: Instance, held: Allocation) -> Instance:
    """The instance with `held` pinned, and just enough room made for that."""
    pins = dict(instance.pins) | {
        student: project
        for student, project in held.items()
        if student in instance.students and project is not None and project in instance.projects
    }
    on_project = Counter(pins.values())
    with_lecturer = Counter(instance.projects[project].lecturer for project in pins.values())
    return Instance(
        instance.students,
        {
            id_: replace(project, places=max(project.places, on_project[id_]))
            for id_, project in instance.projects.items()
        },
        {
            id_: replace(
                lecturer,
                load=None if lecturer.load is None else max(lecturer.load, with_lecturer[id_]),
            )
            for id_, lecturer in instance.lecturers.items()
        },
        vetoes=set(instance.vetoes) - set(pins.items()),
        pins=pins,
    )
