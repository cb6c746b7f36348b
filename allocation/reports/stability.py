"""The checker's verdict on an allocation, in plain words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from allocation.domain.instances import to_instance
from allocation.domain.round_data import RoundData
from allocation.domain.text import counted
from allocation.solver import Allocation, BlockingPair, BlockingType, Instance, check

_OTHER_SIDE = {
    BlockingType.BOTH_HAVE_ROOM: "which has a free place",
    BlockingType.SAME_LECTURER: "which has a free place, with the same lecturer",
    BlockingType.LECTURER_PREFERS: "which has a free place, and its lecturer ranks them above "
    "one of their students",
    BlockingType.PROJECT_PREFERS: "whose lecturer ranks them above someone placed on it",
}


@dataclass(frozen=True)
class Finding:
    student: str
    project: str
    sentence: str


@dataclass(frozen=True)
class Breach:
    """A capacity exceeded, or a pin or veto not kept."""

    sentence: str
    students: list[str] = field(compare=False)


@dataclass(frozen=True)
class Stability:
    breaches: tuple[Breach, ...]
    blocking_pairs: tuple[Finding, ...]
    pin_pairs: tuple[Finding, ...]
    """Those that block only because of a pin."""

    @property
    def stable(self) -> bool:
        return not self.breaches and not self.blocking_pairs

    @property
    def headline(self) -> str:
        if not self.stable:
            return "Not stable"
        return "Stable apart from pins" if self.pin_pairs else "No blocking pairs"

    @property
    def claim(self) -> str:
        pins = f"{counted(len(self.pin_pairs), 'blocking pair')} that only pins cause"
        if self.stable:
            others = f"{pins}, and no others" if self.pin_pairs else ""
            none = "no student and lecturer who would both rather work together"
            return f"An independent check found {others or none}."
        found = (
            self.blocking_pairs and counted(len(self.blocking_pairs), "blocking pair"),
            self.breaches and f"{counted(len(self.breaches), 'limit')} not kept",
            self.pin_pairs and pins,
        )
        return f"An independent check found {'; '.join(map(str, filter(None, found)))}."


def stability_of(
    data: RoundData, placements: Allocation, instance: Instance | None = None
) -> Stability:
    """`instance` is `to_instance(data)`, if the caller has it already."""
    verdict = check(instance or to_instance(data), placements)

    def finding(pair: BlockingPair) -> Finding:
        student, project = data.students[pair.student], data.projects[pair.project]
        sentence = f"{student} would rather have {project}, {_OTHER_SIDE[pair.type]}."
        return Finding(pair.student, pair.project, sentence)

    return Stability(
        tuple(_breaches(data, placements)),
        tuple(map(finding, verdict.blocking_pairs)),
        tuple(map(finding, verdict.pin_pairs)),
    )


def _breaches(data: RoundData, placements: Allocation) -> Iterator[Breach]:
    """The checker's violations, but for placements not chosen, which are marked as such."""
    on_project, with_lecturer = defaultdict(list), defaultdict(list)
    for student, placed_on in placements.items():
        if placed_on:
            on_project[placed_on].append(student)
            with_lecturer[data.projects[placed_on].lecturer].append(student)
    for id_, students in on_project.items():
        project, count = data.projects[id_], counted(len(students), "student")
        if len(students) > (places := project.places if data.is_offered(id_) else 0):
            yield Breach(f"{project} has {count}, but {counted(places, 'place')}.", students)
    for id_, students in with_lecturer.items():
        lecturer, count = data.lecturers[id_], counted(len(students), "student")
        if len(students) > lecturer.load:
            yield Breach(f"{lecturer} has {count}, but a load of {lecturer.load:,}.", students)
    for student, id_ in data.active_pins().items():
        if placements.get(student) != id_:
            sentence = f"{data.students[student]} is pinned to {data.projects[id_]}, but not on it."
            yield Breach(sentence, [student])
    for student, id_ in data.vetoes:
        if placements.get(student) == id_:
            sentence = f"{data.students[student]} is on {data.projects[id_]}, against a veto."
            yield Breach(sentence, [student])
