"""Publishing freezes what each person is told, in one transaction, and mails those affected."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from accounts.models import User
from allocation.common import audit
from allocation.common.errors import RefusedError
from allocation.common.locking import locked_for_long
from allocation.common.publications import current_publication
from allocation.domain.text import counted
from allocation.mail import outbox
from allocation.mail.letters import Letter
from allocation.models import Outcome, Publication, PublishedCoSupervisor, Run, Student
from allocation.publishing import letters
from allocation.publishing.differences import Differences, differences_from_published
from allocation.reports.explanations import Explainer
from allocation.reports.report import Report, StudentResult
from allocation.runs.results import live_keys, report_of
from allocation.solver import Method
from allocation.stages import scheduling

_FOR_A_LETTER = ("code", "name", "email", "link_nonce", "link_revoked", "invited_email")
_JOINED_LATE = "You were not part of this allocation when it was made. Ask the coordinator."


@dataclass
class Plan:
    """What publishing a run would do."""

    run: Run
    report: Report
    replaces: Publication | None
    outcomes: list[Outcome] = field(default_factory=list)
    letters: list[Letter] = field(default_factory=list)
    co_supervisors: dict[int | None, list[int]] = field(default_factory=dict)
    """By project, in primary keys."""
    left_out: int = 0
    """Students who joined the round after the run."""
    overtaken: int = 0
    """Placements on projects that have since been withdrawn or removed."""

    def samples(self) -> dict[str, Any]:
        """One of each kind of page that people will see."""
        placed = [outcome for outcome in self.outcomes if outcome.project_name]
        lecturer = next((outcome.lecturer_id for outcome in placed), None)
        unplaced = [outcome for outcome in self.outcomes if not outcome.project_name]
        return {
            "placed": next((each for each in placed if each.reasons), next(iter(placed), None)),
            "unplaced": max(unplaced, key=lambda each: bool(each.reasons), default=None),
            "with_lecturer": [outcome for outcome in placed if outcome.lecturer_id == lecturer],
        }

    @cached_property
    def differences(self) -> Differences:
        if not self.replaces:
            return Differences([], [], [], [])
        data, placements = self.report.data, self.report.result.allocation
        return differences_from_published(self.run.round, data, placements, live_keys(self.run))

    @property
    def breaks_promise(self) -> bool:
        """Holding an honest allocation keeps the promise; any other solve does not."""
        run = self.run
        while run.round.promises_honesty and run.basis and run.traits.holds:
            run = run.basis
        return run.round.promises_honesty and run.method != Method.HONEST

    @property
    def students_told(self) -> int:
        return sum(isinstance(letter.person, Student) for letter in self.letters)

    @property
    def without_address(self) -> int:
        return sum(not letter.person.email for letter in self.letters)

    @property
    def lecturers_told(self) -> int:
        return len(self.letters) - self.students_told


def plan_publication(run: Run, message: str = "", lecturer_message: str = "") -> Plan:
    if not run.is_publishable:
        raise RefusedError("Only a finished allocation can be published, and not a what-if.")
    plan = Plan(run, report_of(run), current_publication(run.round))
    _add_outcomes(plan)
    _add_letters(plan, message, lecturer_message)
    return plan


def _add_outcomes(plan: Plan) -> None:
    round_, keys, explainer = plan.run.round, live_keys(plan.run), Explainer(plan.report)
    results = {keys["students"].get(row.student.id): row for row in plan.report.by_student}
    offered = set(round_.projects.offered().values_list("pk", flat=True))
    for student in Student.objects.filter(round=round_, withdrawn=False).only(*_FOR_A_LETTER):
        row: StudentResult | None = results.get(student.pk)
        outcome = Outcome(student=student, summary=_JOINED_LATE)
        plan.outcomes.append(outcome)
        if row is None or row.student.withdrawn:
            plan.left_out += 1
            continue
        outcome.summary = explainer.summary(row.student.id)
        outcome.reasons = [
            [reason.choice, str(reason.project), reason.sentence]
            for reason in explainer.reasons(row.student.id)
        ]
        if row.project and row.lecturer:
            outcome.project_id = keys["projects"].get(row.project.id)
            outcome.lecturer_id = keys["lecturers"].get(row.lecturer.id)
            outcome.project_name = str(row.project)
            outcome.lecturer_name = row.lecturer.name or row.lecturer.id
            further = plan.report.co_supervisors_of(row.project)
            outcome.co_supervisor_names = " and ".join(each.name or each.id for each in further)
            if further and outcome.project_id:
                pks = (keys["lecturers"].get(each.id) for each in further)
                plan.co_supervisors[outcome.project_id] = list(filter(None, pks))
            plan.overtaken += outcome.project_id not in offered


def _add_letters(plan: Plan, message: str, lecturer_message: str) -> None:
    earlier = plan.replaces.outcomes.all() if plan.replaces else Outcome.objects.none()
    told = {}
    told_lecturers = defaultdict(set)
    earlier_further = defaultdict(list)
    for each in plan.replaces.co_supervisors.order_by("pk") if plan.replaces else ():
        earlier_further[each.project_id].append(each.lecturer_id)
    fields = ("student", "project", "lecturer", "project_name")
    for student, project, lead, name in earlier.values_list(*fields):
        supervisors = {lead, *earlier_further[project]}
        told[student] = (project, supervisors, bool(name))
        for lecturer in supervisors:
            told_lecturers[lecturer].add((student, project))
    by_lecturer = defaultdict(list)
    lecturers = {
        each.pk: each
        for each in plan.run.round.lecturers.only("round", "withdrawn", *_FOR_A_LETTER)
    }
    for outcome in plan.outcomes:
        supervisors = {outcome.lecturer_id, *plan.co_supervisors.get(outcome.project_id, ())}
        for lecturer in supervisors:
            by_lecturer[lecturer].append(outcome)
        before = told.get(outcome.student_id)
        if before != (outcome.project_id, supervisors, bool(outcome.project_name)):
            named = [lecturers[pk] for pk in supervisors if pk in lecturers]
            letter = letters.student_result(outcome, named, message, changed=bool(before))
            plan.letters.append(letter)
    revised = plan.replaces is not None
    for lecturer in (each for each in lecturers.values() if not each.withdrawn):
        theirs = by_lecturer[lecturer.pk]
        now = {(outcome.student_id, outcome.project_id) for outcome in theirs}
        if not revised or now != told_lecturers[lecturer.pk]:
            plan.letters.append(
                letters.lecturer_result(lecturer, theirs, lecturer_message, changed=revised)
            )


def publish(
    run: Run,
    user: User,
    *,
    replaces: int,
    revision: int = 0,
    message: str = "",
    lecturer_message: str = "",
) -> Publication:
    """`replaces` and `revision` are the version in force and the allocation's, as previewed."""
    round_ = run.round
    with locked_for_long(round_):
        current = current_publication(round_)
        if current and current.run_id == run.pk:
            return current  # the form was sent twice
        if current and current.version != replaces:
            raise RefusedError(
                f"Run {current.run.number} was published a moment ago, so this one was not. "
                "Check this preview again."
            )
        run = round_.runs.get(pk=run.pk)
        plan = plan_publication(run, message, lecturer_message)
        if run.allocation.revision != revision:
            raise RefusedError("The allocation was changed meanwhile. Check this preview again.")
        publication = round_.publications.create(
            version=current.version + 1 if current else 1,
            run=run,
            message=message,
            lecturer_message=lecturer_message,
            published_by=user,
        )
        for outcome in plan.outcomes:
            outcome.publication = publication
        Outcome.objects.bulk_create(plan.outcomes, batch_size=500)
        PublishedCoSupervisor.objects.bulk_create(
            (
                PublishedCoSupervisor(publication=publication, project_id=project, lecturer_id=pk)
                for project, lecturers in plan.co_supervisors.items()
                if project
                for pk in lecturers
            ),
            batch_size=500,
        )
        scheduling.close_everything(round_)
        outbox.queue_letters(round_, f"publication {publication.version}", plan.letters)
        audit.log(
            round_,
            f"Published run {run.number} as version {publication.version}",
            f"{plan.report.stability.headline}. {counted(len(plan.letters), 'message')} queued.",
        )
    return publication
