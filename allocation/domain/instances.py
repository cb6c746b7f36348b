"""Round data <-> the solver's `Instance`."""

import math

from allocation.domain.pin_conflicts import pin_conflicts
from allocation.domain.problems import InputError, Place, Problem
from allocation.domain.round_data import (
    LecturerData,
    OrderKind,
    ProjectData,
    RoundData,
    StudentData,
    tiers_by_score,
)
from allocation.domain.text import parse_number, quoted
from allocation.solver import Instance, Lecturer, Project

NUMBER_REMEDY = "Give a number such as 62 or 62.5, or leave it blank to put the student last."


def to_instance(data: RoundData) -> Instance:
    """Whoever is withdrawn stays, with no choices or no room, so choice numbers do not shift."""
    if conflicts := pin_conflicts(data):
        raise InputError(conflicts)
    scores = cohort_scores(data)
    applicants = data.applicants_by_lecturer() if scores else {}
    lecturers = {}
    for id_, lecturer in data.lecturers.items():
        ranking = tiers_by_score(lecturer.ranks.items())
        if scores and (unranked := sorted(applicants[id_] - lecturer.ranks.keys())):
            ranking += tiers_by_score((each, scores.get(each, math.inf)) for each in unranked)
        lecturers[id_] = Lecturer(0 if lecturer.withdrawn else lecturer.load, ranking)
    return Instance(
        students={
            id_: () if each.withdrawn else each.choices for id_, each in data.students.items()
        },
        projects={
            id_: Project(each.lecturer, each.places if data.is_offered(id_) else 0)
            for id_, each in data.projects.items()
        },
        lecturers=lecturers,
        vetoes=data.vetoes.keys(),
        pins=data.active_pins(),
    )


def cohort_scores(data: RoundData) -> dict[str, float]:
    """Each student's mark or position, turned so that lower is better."""
    order = data.cohort_order
    if order is None:
        return {}
    sign = -1 if order.kind is OrderKind.MARKS else 1
    scores, problems = {}, []
    for student in data.students.values():
        text = student.extra.get(order.column, "")
        if (number := parse_number(text)) is not None:
            scores[student.id] = sign * number
        elif text:
            message = f"Student {student.id} has {quoted(text)} under {quoted(order.column)}."
            problems.append(Problem(Place(), message, NUMBER_REMEDY))
    if problems:
        raise InputError(problems)
    return scores


def from_instance(instance: Instance) -> RoundData:
    return RoundData(
        lecturers={
            id_: LecturerData(
                id_,
                len(instance.students) if lecturer.load is None else int(lecturer.load),
                ranks={
                    student: rank
                    for rank, tier in enumerate(lecturer.ranking, start=1)
                    for student in tier
                },
            )
            for id_, lecturer in instance.lecturers.items()
        },
        projects={
            id_: ProjectData(id_, project.lecturer, project.places)
            for id_, project in instance.projects.items()
        },
        students={
            id_: StudentData(id_, choices=tuple(map(tuple, choices)))
            for id_, choices in instance.students.items()
        },
    )
