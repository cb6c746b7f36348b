"""The worked instances of Cooper and Manlove's paper (CC BY), with its numbers as ids."""

import re

from allocation.solver import Instance, Lecturer, Project


def tiers(text):
    """`(1 2) 3` is a tie between 1 and 2, then 3."""
    return [part.strip("()").split() for part in re.findall(r"\([^)]*\)|\S+", text)]


def build(students, projects, lecturers):
    """Projects are (lecturer, places) and lecturers are (load, ranking); ids count from 1."""

    def numbered(items):
        return {str(number): item for number, item in enumerate(items, start=1)}

    return Instance(
        numbered(map(tiers, students)),
        numbered(Project(str(lecturer), places) for lecturer, places in projects),
        numbered(Lecturer(load, tiers(ranking)) for load, ranking in lecturers),
    )


def allocation(text):
    """Each student's project in turn, with - for none."""
    return {
        str(number): None if project == "-" else project
        for number, project in enumerate(text.split(), start=1)
    }


I0 = build(["1 2", "2 3"], [(1, 1), (1, 1), (2, 1)], [(1, "2 1"), (1, "2")])
_I1_STUDENTS = ["3", "4 1 2", "3", "(2 3) 4 1"]
_I1_LECTURERS = [(2, "2 4"), (2, "4 (1 2 3)")]
I1 = build(_I1_STUDENTS, [(1, 2), (1, 2), (2, 2), (2, 1)], _I1_LECTURERS)
I2 = build(_I1_STUDENTS, [(1, 1), (1, 1), (2, 2), (2, 1)], _I1_LECTURERS)
I3 = build(
    [
        *("(2 3) 1", "2 1", "(7 8)", "7", "1 (2 3)", "1"),
        *("(4 6)", "5", "5", "9 12", "9 10", "11"),
    ],
    [
        *((1, 1), (1, 2), (2, 2), (3, 1), (3, 1), (4, 1)),
        *((4, 1), (5, 1), (6, 1), (6, 1), (6, 1), (7, 1)),
    ],
    [
        *((2, "(1 2) 6 5"), (2, "1 5"), (1, "(8 9) 7"), (1, "7 (3 4)")),
        *((1, "3"), (2, "12 (10 11)"), (2, "10")),
    ],
)
I5 = build(["(3 2)", "3", "3 2 1"], [(1, 2), (1, 1), (2, 1)], [(2, "1 3"), (1, "1 2 3")])
