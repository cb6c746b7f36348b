"""Checking what the solver's process sent, on this side of the pipe, and making its row."""

from collections import Counter
from collections.abc import Mapping

from allocation.domain.instances import to_instance
from allocation.domain.manners import Manner
from allocation.domain.round_data import RoundData
from allocation.models import Allocation, Run
from allocation.reports.stability import stability_of
from allocation.runs.carrying import Carried
from allocation.solver import Instance, Result, SolverError, check, largest_unstable_size


def checked_allocation(run: Run, data: RoundData, earlier: Carried, result: Result) -> Allocation:
    instance, placements = to_instance(data), result.allocation
    allocation = Allocation(
        round_id=run.round_id,
        run=run,
        placements=dict(placements),
        placed=result.placed,
        choice_sum=result.choice_sum,
        upper_bound=result.upper_bound,
        lower_bound=result.lower_bound,
        optimal=result.optimal,
        timed_out=result.timed_out,
    )
    if run.traits.holds:
        is_sound = _holds(instance, earlier.placements, placements)
        allocation.stable = stability_of(data, placements).stable
        allocation.manners, allocation.notes = _manners(data, earlier, placements)
    else:
        is_sound = check(instance, placements).stable
        allocation.largest_unstable = largest_unstable_size(instance)
    if not is_sound:
        raise SolverError("The checker refused the solver's answer, so it was not stored.")
    return allocation


def _holds(
    instance: Instance, held: Mapping[str, str], placements: Mapping[str, str | None]
) -> bool:
    """Nobody held has moved, and whoever was added broke no limit."""
    placed = {student: project for student, project in placements.items() if project}
    on_project = Counter(placed.values())
    with_lecturer = Counter(instance.projects[each].lecturer for each in placed.values())
    return all(placed.get(student) == project for student, project in held.items()) and all(
        (student, id_) not in instance.vetoes
        and on_project[id_] <= (project := instance.projects[id_]).places
        and (
            (load := instance.lecturers[project.lecturer].load) is None
            or with_lecturer[project.lecturer] <= load
        )
        for student, id_ in placed.items()
        if student not in held and student not in instance.pins
    )


def _manners(
    data: RoundData, earlier: Carried, placements: Mapping[str, str | None]
) -> tuple[dict[str, str], dict[str, str]]:
    manners: dict[str, str] = {}
    for student, project in placements.items():
        if student in earlier.placements:
            manners[student] = earlier.manners.get(student, Manner.HELD)
        elif (
            project
            and student not in data.pins
            and not data.students[student].choice_number(project)
        ):
            manners[student] = Manner.LOTTERY
    return manners, {id_: note for id_, note in earlier.notes.items() if id_ in earlier.placements}
