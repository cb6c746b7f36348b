"""A result set out by student, project and lecturer, for pages and exports alike."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from allocation.domain.instances import to_instance
from allocation.domain.manners import Manner
from allocation.domain.round_data import LecturerData, ProjectData, RoundData, StudentData
from allocation.domain.text import counted
from allocation.reports.stability import Stability, stability_of
from allocation.solver import Goal, Instance, Method, Options, Result

METHOD_NAMES = {
    Method.IMPROVED: "Improved approximation",
    Method.EXACT: "Exact search",
    Method.APPROX: "Quick approximation",
    Method.HONEST: "Honest lists",
}
GOAL_NAMES = {
    Goal.CHOICES: "Most students, then best choices",
    Goal.FIRST_CHOICES: "Most students, then most first choices",
    Goal.WORST_CHOICE: "Most students, then fewest low choices",
    Goal.BALANCE: "Most students, then even loads",
    Goal.SIZE: "Most students",
    Goal.MIN_SIZE: "Fewest students",
}


@dataclass(frozen=True, slots=True)
class StudentResult:
    student: StudentData
    project: ProjectData | None = None
    lecturer: LecturerData | None = None
    choice: int | None = None
    """None too for a project that they did not choose."""
    manner: Manner | None = None

    @property
    def outcome(self) -> str:
        if self.project:
            how = f": {self.manner.label.lower()}" if self.manner else ""
            return f"Placed{how}{'' if self.choice else ', not chosen'}"
        if self.student.withdrawn:
            return "Withdrawn"
        if self.manner:
            return "Left unplaced by hand"
        return "Lost out on every choice" if self.student.choices else "Made no choices"


@dataclass(frozen=True, slots=True)
class ProjectResult:
    project: ProjectData
    lecturer: LecturerData
    applicants: int
    students: list[StudentData] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class LecturerResult:
    lecturer: LecturerData
    places: int
    students: list[StudentData] = field(default_factory=list)


@dataclass(frozen=True)
class Report:
    """What it says of stability comes from the checker, each time."""

    title: str
    data: RoundData
    options: Options
    result: Result
    warnings: tuple[str, ...] = ()
    manners: Mapping[str, Manner] = field(default_factory=dict)
    """By student id. Pins need not be listed."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """The coordinator's reason for each change by hand, by student id."""
    derivation: str = ""
    """How it was made from an earlier allocation, if it was. It then claims no goal."""
    largest_unstable: int | None = None

    @cached_property
    def instance(self) -> Instance:
        return to_instance(self.data)

    @cached_property
    def stability(self) -> Stability:
        return stability_of(self.data, self.result.allocation, self.instance)

    @cached_property
    def student_count(self) -> int:
        return sum(not student.withdrawn for student in self.data.students.values())

    @cached_property
    def by_student(self) -> list[StudentResult]:
        return [self._student_result(student) for student in self.data.students.values()]

    @cached_property
    def by_project(self) -> list[ProjectResult]:
        students = [each for each in self.data.students.values() if not each.withdrawn]
        applicants = Counter(id_ for each in students for tier in each.choices for id_ in tier)
        results = {
            id_: ProjectResult(project, self.data.lecturers[project.lecturer], applicants[id_])
            for id_, project in self.data.projects.items()
        }
        for row in self.by_student:
            if row.project:
                results[row.project.id].students.append(row.student)
        return list(results.values())

    @cached_property
    def by_lecturer(self) -> list[LecturerResult]:
        places: Counter[str] = Counter()
        for project in self.data.projects.values():
            places[project.lecturer] += project.places * self.data.is_offered(project.id)
        results = {
            id_: LecturerResult(each, places[id_]) for id_, each in self.data.lecturers.items()
        }
        for row in self.by_student:
            if row.lecturer:
                results[row.lecturer.id].students.append(row.student)
        return list(results.values())

    @cached_property
    def lost_out(self) -> list[StudentResult]:
        return [row for row in self._without_project if row.student.choices and not row.manner]

    @cached_property
    def made_no_choices(self) -> list[StudentResult]:
        return [row for row in self._without_project if not row.student.choices and not row.manner]

    @cached_property
    def left_out(self) -> list[StudentResult]:
        """By hand."""
        return [row for row in self._without_project if row.manner]

    @cached_property
    def not_chosen(self) -> list[StudentResult]:
        return [row for row in self.by_student if row.project and not row.choice]

    @cached_property
    def exceptions(self) -> list[StudentResult]:
        """Those whose result the coordinator or a lottery decided."""
        return [row for row in self.by_student if row.manner not in (None, Manner.HELD)]

    def reason_for(self, row: StudentResult) -> str:
        """The coordinator's own words."""
        if row.manner is Manner.PINNED:
            return self.data.pins[row.student.id].reason
        return self.notes.get(row.student.id, "")

    @cached_property
    def _without_project(self) -> list[StudentResult]:
        return [row for row in self.by_student if not row.project and not row.student.withdrawn]

    @property
    def unplaced(self) -> list[StudentResult]:
        return self.lost_out + self.left_out + self.made_no_choices

    @cached_property
    def choice_counts(self) -> dict[int, int]:
        """How many got each choice, from the 1st down to the worst that anyone got."""
        counts = Counter(row.choice for row in self.by_student if row.choice)
        return {number: counts[number] for number in range(1, max(counts, default=0) + 1)}

    @property
    def size_claim(self) -> str:
        result = self.result
        if self.derivation:
            return self.derivation
        if self.options.goal is Goal.MIN_SIZE:
            if result.optimal:
                return "Smallest possible: no stable allocation places fewer."
            return f"No stable allocation places fewer than {result.lower_bound:,}."
        if result.size_proved:
            return "Largest possible: no stable allocation places more."
        return f"No stable allocation places more than {result.upper_bound:,}."

    @property
    def stability_cost(self) -> str:
        """Blank where it is not known, or would mislead."""
        most, placed = self.largest_unstable, self.result.placed
        if most is None or self.derivation or self.options.goal is Goal.MIN_SIZE:
            return ""
        if most == placed:
            return "Stability costs nothing here: no more could be placed without it."
        return (
            f"Without stability, {most:,} could be placed on their choices: {most - placed:,} more."
        )

    @property
    def choices_claim(self) -> str:
        total = f"The choice numbers add up to {self.result.choice_sum:,}"
        if self.derivation:
            return f"{total}."
        if self.options.goal is Goal.CHOICES and self.result.optimal:
            return f"{total}, the best possible with this many placed."
        if self.result.optimal and self.options.goal not in (Goal.SIZE, Goal.MIN_SIZE):
            return f"{total}. No stable allocation meets the goal better."
        return f"{total}, which is not proved to be the best possible."

    @property
    def placed_sentence(self) -> str:
        return f"Placed {self.result.placed:,} of {counted(self.student_count, 'student')}."

    def _student_result(self, student: StudentData) -> StudentResult:
        project_id = self.result.allocation[student.id]
        manner = self.manners.get(student.id)
        if project_id is None:
            return StudentResult(student, manner=manner)
        if (pin := self.data.pins.get(student.id)) and pin.project == project_id:
            manner = Manner.PINNED
        project = self.data.projects[project_id]
        lecturer = self.data.lecturers[project.lecturer]
        return StudentResult(student, project, lecturer, student.choice_number(project_id), manner)
