"""Narrows the ranges of the cutoffs to what a number of students placed leaves possible."""

from allocation.solver._centres.seating import Seating


def narrow(seating: Seating, count: int) -> bool:
    """Cut off every end of a range at which no matching places so many. False if none is left."""
    projects = seating.applicants.projects
    unchanged = project = 0
    while seating.can_place(count):
        if unchanged >= len(projects):
            return True
        lowest, highest = seating.lowest[project], seating.highest[project]
        new_highest = _furthest(seating, project, count, lowest, highest)
        new_lowest = _furthest(seating, project, count, new_highest, lowest)
        if (new_lowest, new_highest) == (lowest, highest):
            unchanged += 1
        else:
            unchanged = 0
            seating.confine(project, new_lowest, new_highest)
        project = (project + 1) % len(projects)
    return False


def _furthest(seating: Seating, project: int, count: int, near: int, far: int) -> int:
    """How far towards `far` the cutoff can be made to lie. Most can go all the way."""
    direction, tried = 1 if far > near else -1, far
    while near != far:
        trial = seating.copy()
        if direction > 0:
            trial.confine(project, tried, trial.highest[project])
        else:
            trial.confine(project, trial.lowest[project], tried)
        if trial.can_place(count):
            near, seating = tried, trial
        else:
            far = tried - direction
        tried = near + direction * ((abs(far - near) + 1) // 2)
    return near
