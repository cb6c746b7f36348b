"""A result set out by student, project and lecturer, for pages and exports alike."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from allocation.formats.round_data import LecturerData, ProjectData, RoundData, StudentData
from allocation.formats.text import counted
from allocation.solver import Goal, Method, Options, Result

METHOD_NAMES = {Method.EXACT: "Exact search", Method.APPROX: "Quick approximation"}
GOAL_NAMES = {
    Goal.CHOICES: "Most students, then best choices",
    Goal.SIZE: "Most students",
    Goal.MIN_SIZE: "Fewest students",
}


@dataclass(frozen=True, slots=True)
class StudentResult:
    student: StudentData
    project: ProjectData | None = None
    lecturer: LecturerData | None = None
    choice: int | None = None

    @property
    def outcome(self) -> str:
        if self.project:
            return "Placed"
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
    """`result` must have passed the checker against `data`."""

    title: str
    data: RoundData
    options: Options
    result: Result
    warnings: tuple[str, ...] = ()

    @cached_property
    def by_student(self) -> list[StudentResult]:
        return [self._student_result(student) for student in self.data.students.values()]

    @cached_property
    def by_project(self) -> list[ProjectResult]:
        students = self.data.students.values()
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
            places[project.lecturer] += project.places
        results = {
            id_: LecturerResult(each, places[id_]) for id_, each in self.data.lecturers.items()
        }
        for row in self.by_student:
            if row.lecturer:
                results[row.lecturer.id].students.append(row.student)
        return list(results.values())

    @cached_property
    def lost_out(self) -> list[StudentResult]:
        return [row for row in self.by_student if not row.project and row.student.choices]

    @cached_property
    def made_no_choices(self) -> list[StudentResult]:
        return [row for row in self.by_student if not row.student.choices]

    @property
    def unplaced(self) -> list[StudentResult]:
        return self.lost_out + self.made_no_choices

    @cached_property
    def choice_counts(self) -> dict[int, int]:
        """How many got each choice, from the 1st down to the worst that anyone got."""
        counts = Counter(row.choice for row in self.by_student if row.choice)
        return {number: counts[number] for number in range(1, max(counts, default=0) + 1)}

    @property
    def size_claim(self) -> str:
        result = self.result
        if self.options.goal is Goal.MIN_SIZE:
            if result.optimal:
                return "Smallest possible: no stable allocation places fewer."
            return f"No stable allocation places fewer than {result.lower_bound:,}."
        if result.size_proved:
            return "Largest possible: no stable allocation places more."
        return f"No stable allocation places more than {result.upper_bound:,}."

    @property
    def choices_claim(self) -> str:
        total = f"The choice numbers add up to {self.result.choice_sum:,}"
        if self.options.goal is Goal.CHOICES and self.result.optimal:
            return f"{total}, the best possible with this many placed."
        return f"{total}, which is not proved to be the best possible."

    @property
    def placed_sentence(self) -> str:
        return f"Placed {self.result.placed:,} of {counted(len(self.data.students), 'student')}."

    def _student_result(self, student: StudentData) -> StudentResult:
        project_id = self.result.allocation[student.id]
        if project_id is None:
            return StudentResult(student)
        project = self.data.projects[project_id]
        choice = next(at for at, tier in enumerate(student.choices, start=1) if project_id in tier)
        return StudentResult(student, project, self.data.lecturers[project.lecturer], choice)
