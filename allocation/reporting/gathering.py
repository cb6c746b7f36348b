"""What a round has published, as the sources of its report."""

from collections import Counter
from dataclasses import replace

from accounts.models import User
from allocation.access.coordinators import rounds_coordinated_by
from allocation.common.columns import rows_of
from allocation.common.loading import load_round
from allocation.common.publications import current_publication
from allocation.domain.round_data import RoundData, Willingness
from allocation.markers.standing import scheme_of
from allocation.markers.told import markers_in_force
from allocation.models import Publication, Round, Run
from allocation.reports.board.parts import Marking, Sources
from allocation.reports.report import Report
from allocation.runs.results import frozen_data_of, live_keys, report_of
from allocation.runs.starting import runs_of


def sources_of(publication: Publication, reader: User, *, names_students: bool) -> Sources:
    round_ = publication.round
    run = publication.run = runs_of(round_).get(pk=publication.run_id)
    report, today = _report_on(run), load_round(round_, with_preferences=False)
    origin = run
    while origin.basis:
        origin = origin.basis
    same_data = report.data if origin.snapshot_id == run.snapshot_id else None
    return Sources(
        report,
        report_of(origin, same_data) if run.basis else None,
        _marking(publication, today),
        _last_year(round_, reader),
        names_students,
        list(today.students.values()),
    )


def _report_on(run: Run) -> Report:
    """An older snapshot does not say which projects are students' own ideas."""
    data = frozen_data_of(run)
    own = set(run.round.projects.exclude(own_idea=None).values_list("pk", flat=True))
    marked = {
        id_: replace(data.projects[id_], is_own_idea=True)
        for id_, pk in run.snapshot.rows["projects"].items()
        if pk in own
    }
    return report_of(run, replace(data, projects={**data.projects, **marked}))


def _last_year(round_: Round, reader: User) -> tuple[str, Report] | None:
    """Only for a reader who has a part in running that round too."""
    earlier = rounds_coordinated_by(reader).filter(pk=round_.copied_from_id or 0).first()
    if earlier and (publication := current_publication(earlier)):
        return earlier.name, report_of(runs_of(earlier).get(pk=publication.run_id))
    return None


def _marking(publication: Publication, today: RoundData) -> Marking | None:
    round_ = publication.round
    if not scheme_of(round_).version:
        return None
    # The run may know a lecturer by an earlier id, or not at all.
    then = {pk: id_ for id_, pk in live_keys(publication.run)["lecturers"].items()}
    keys = {id_: then.get(pk, f" {id_}") for id_, pk in round_.lecturers.values_list("code", "pk")}
    fields = ("student__code", "project__code", "lecturer__code", "is_fixed", "reason")
    rows = rows_of(markers_in_force(round_), *fields)
    return Marking(
        {keys[id_]: each for id_, each in today.lecturers.items()},
        Counter(keys[lecturer] for _, _, lecturer, _, _ in rows),
        publication.outcomes.filter(student__withdrawn=False).exclude(project=None).count(),
        sum(today.marking.get((row[2], row[1])) is Willingness.RATHER_NOT for row in rows),
        [
            (today.students[student], today.lecturers[lecturer], reason)
            for student, _, lecturer, is_fixed, reason in rows
            if is_fixed
        ],
    )
