"""Many tiny rounds as one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from allocation.solver import Instance


def union(rounds: Sequence[Instance]) -> Instance:
    """Each id is prefixed with its round's number and a slash."""
    named = [_prefixed(each, f"{number}/") for number, each in enumerate(rounds)]
    return Instance(
        {id_: choices for each in named for id_, choices in each.students.items()},
        {id_: project for each in named for id_, project in each.projects.items()},
        {id_: lecturer for each in named for id_, lecturer in each.lecturers.items()},
        vetoes=[veto for each in named for veto in each.vetoes],
        pins={student: id_ for each in named for student, id_ in each.pins.items()},
        joint_applications=[members for each in named for members in each.joint_applications],
    )


def _prefixed(instance: Instance, prefix: str) -> Instance:
    def lists(groups: Iterable[Iterable[str]]) -> list[list[str]]:
        return [[prefix + id_ for id_ in group] for group in groups]

    return Instance(
        {prefix + id_: lists(choices) for id_, choices in instance.students.items()},
        {
            prefix + id_: replace(
                each,
                lecturer=prefix + each.lecturer,
                co_supervisors=[prefix + other for other in each.co_supervisors],
            )
            for id_, each in instance.projects.items()
        },
        {
            prefix + id_: replace(each, ranking=lists(each.ranking))
            for id_, each in instance.lecturers.items()
        },
        vetoes=[(prefix + student, prefix + id_) for student, id_ in instance.vetoes],
        pins={prefix + student: prefix + id_ for student, id_ in instance.pins.items()},
        joint_applications=lists(instance.joint_applications),
    )
