"""Pins that cannot all hold, in plain words."""

from collections import defaultdict

from allocation.domain.problems import Place, Problem
from allocation.domain.round_data import RoundData
from allocation.domain.text import counted


def pin_conflicts(data: RoundData) -> list[Problem]:
    conflicts = []
    on_project, with_lecturer = defaultdict(list), defaultdict(list)
    for student, project in data.active_pins().items():
        if not data.is_offered(project):
            message = f"Student {student} is pinned to project {project}, which is withdrawn."
            conflicts.append((message, "Remove the pin, or restore the project."))
        elif (student, project) in data.vetoes:
            message = f"Student {student} is both pinned to and vetoed from project {project}."
            conflicts.append((message, "Remove the pin or the veto."))
        else:
            on_project[project].append(student)
            with_lecturer[data.projects[project].lecturer].append(student)
    for project, students in on_project.items():
        if len(students) > (places := data.projects[project].places):
            message = f"Project {project} has {counted(places, 'place')}, but {_pinned(students)}."
            conflicts.append((message, "Add a place, or remove a pin."))
    for lecturer, students in with_lecturer.items():
        if len(students) > (load := data.lecturers[lecturer].load):
            message = f"Lecturer {lecturer} has a load of {load:,}, but {_pinned(students)}."
            conflicts.append((message, "Raise the load, or remove a pin."))
    return [Problem(Place(), message, remedy) for message, remedy in conflicts]


def _pinned(students: list[str]) -> str:
    named = ", ".join(students[:10]) + (", …" if len(students) > 10 else "")
    return f"{counted(len(students), 'student')} pinned: {named}"
