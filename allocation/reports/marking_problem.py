"""Round data and an allocation -> the problem of second markers."""

from collections.abc import Mapping

from allocation.domain.round_data import RoundData, Willingness
from allocation.solver.markers import MarkingProblem


def marking_problem(
    data: RoundData,
    allocation: Mapping[str, str | None],
    *,
    one_per_project: bool = False,
    counts_supervision: bool = False,
) -> MarkingProblem:
    """A withdrawn student needs no marker, and a withdrawn lecturer does not mark."""
    placements = {
        id_: project
        for id_, student in data.students.items()
        if (project := allocation.get(id_)) and not student.withdrawn
    }
    running = set(placements.values())

    def pairs(wanted: Willingness) -> set[tuple[str, str]]:
        return {
            pair for pair, each in data.marking.items() if each is wanted and pair[1] in running
        }

    return MarkingProblem(
        placements=placements,
        loads={
            id_: 0 if each.withdrawn else each.marking_load for id_, each in data.lecturers.items()
        },
        supervising={(id_, project) for project in running for id_ in data.supervision_of(project)},
        conflicts=pairs(Willingness.CONFLICT),
        rather_not=pairs(Willingness.RATHER_NOT),
        keen=pairs(Willingness.KEEN),
        other_work=data.loads_used(placements.values()) if counts_supervision else {},
        one_per_project=one_per_project,
    )
