import sys
from argparse import ArgumentParser
from typing import Any

from allocation.domain.instances import to_instance
from allocation.domain.loads import describe_load
from allocation.domain.problems import Problems
from allocation.domain.text import counted
from allocation.files.allocation_reader import read_allocation
from allocation.management._file_command import (
    FileCommand,
    add_allocation_argument,
    add_input_arguments,
    print_warnings,
    read_files,
    read_input,
)
from allocation.solver import BlockingType, Verdict, check

_REASONS = {
    BlockingType.BOTH_HAVE_ROOM: "the project and its lecturer both have room",
    BlockingType.SAME_LECTURER: "the project has room, and the student is already its lecturer's",
    BlockingType.LECTURER_PREFERS: "the project has room, and its lecturer, though full, "
    "prefers the student to one of theirs",
    BlockingType.PROJECT_PREFERS: "the project is full, but its lecturer prefers the student "
    "to someone on it",
}


class Command(FileCommand):
    help = "List an allocation's blocking pairs. Exits 1 if it has any, or breaks a limit."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_input_arguments(parser)
        add_allocation_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        data, _ = read_input(options)
        problems = Problems()
        allocation = read_allocation(read_files([options["allocation"]])[0], data, problems)
        problems.raise_errors()
        print_warnings(problems.warnings)

        verdict = check(to_instance(data), allocation)
        for violation in verdict.violations:
            self.stdout.write(violation)
        for pair in verdict.blocking_pairs:
            self.stdout.write(
                f"Student {pair.student} and project {pair.project} block (type {pair.type}): "
                f"{_REASONS[pair.type]}."
            )
        for pair in verdict.pin_pairs:
            self.stdout.write(
                f"Student {pair.student} and project {pair.project} block only because of a pin."
            )
        self._print_effects_of_rules(verdict)
        if verdict.stable:
            placed = sum(project is not None for project in allocation.values())
            students = sum(not student.withdrawn for student in data.students.values())
            headline = "Stable apart from pins" if verdict.pin_pairs else "No blocking pairs"
            self.stdout.write(f"{headline}. {placed:,} of {students:,} placed.")
        else:
            pairs = counted(len(verdict.blocking_pairs), "blocking pair")
            if verdict.blocking_groups:
                pairs += f", {counted(len(verdict.blocking_groups), 'blocking group')}"
            self.stdout.write(
                f"Not stable: {pairs}, {counted(len(verdict.violations), 'other fault')}."
            )
            sys.exit(1)

    def _print_effects_of_rules(self, verdict: Verdict) -> None:
        for groups, why in (
            (verdict.blocking_groups, ": they could start it together"),
            (verdict.pin_groups, " only because of a pin"),
        ):
            for group in groups:
                students = ", ".join(group.students)
                self.stdout.write(f"Students {students} and project {group.project} block{why}.")
        for each in verdict.passed_over:
            self.stdout.write(f"Student {each.student} is passed over for project {each.project}.")
        for lecturer, amount in verdict.shortfalls.items():
            self.stdout.write(
                f"Lecturer {lecturer} is {describe_load(amount)} below their minimum."
            )
        for project, lacking in verdict.short_teams.items():
            self.stdout.write(
                f"Project {project} is {lacking:,} below its minimum, because of a pin."
            )
