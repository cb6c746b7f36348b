"""A round's rows -> round data."""

from collections import defaultdict

from allocation.common.locking import cohort_order_of, locked
from allocation.domain.round_data import (
    LecturerData,
    PinData,
    ProjectData,
    RoundData,
    StudentData,
    tiers_by_score,
)
from allocation.models import Choice, Pin, Ranking, Round, Veto

_LECTURER = ("code", "load", "name", "email", "withdrawn")
_PROJECT = ("code", "lecturer__code", "places", "title", "description", "programmes", "withdrawn")
_STUDENT = ("code", "name", "email", "programme", "extra", "withdrawn")
_PAIR = ("student__code", "project__code")


def load_round(round_: Round) -> RoundData:
    """The data as of `round_.revision`, which this refreshes. The query count is fixed."""
    with locked(round_):
        lecturers = list(round_.lecturers.values_list("pk", *_LECTURER))
        projects = list(round_.projects.values_list("pk", *_PROJECT))
        students = list(round_.students.values_list("pk", *_STUDENT))
        # By key and not by id: these two are the long ones, and a join doubles their time.
        choices = Choice.objects.filter(student__round=round_).order_by("pk")
        choice_rows = list(choices.values_list("student", "project", "tier"))
        rankings = Ranking.objects.filter(lecturer__round=round_)
        ranking_rows = list(rankings.values_list("lecturer", "student", "rank"))
        pins = list(Pin.objects.filter(student__round=round_).values_list(*_PAIR, "reason"))
        vetoes = list(Veto.objects.filter(student__round=round_).values_list(*_PAIR, "reason"))

    project_ids, student_ids = ({row[0]: row[1] for row in rows} for rows in (projects, students))
    chosen = defaultdict(list)
    for student, project, tier in choice_rows:
        chosen[student].append((project_ids[project], tier))
    ranks: dict[int, dict[str, int]] = defaultdict(dict)
    for lecturer, student, rank in ranking_rows:
        ranks[lecturer][student_ids[student]] = rank
    return RoundData(
        lecturers={
            id_: LecturerData(id_, load, name, email, ranks[pk], withdrawn)
            for pk, id_, load, name, email, withdrawn in lecturers
        },
        projects={
            id_: ProjectData(id_, lecturer, places, title, text, tuple(programmes), withdrawn)
            for _, id_, lecturer, places, title, text, programmes, withdrawn in projects
        },
        students={
            id_: StudentData(
                id_, name, email, programme, tiers_by_score(chosen[pk]), extra, withdrawn
            )
            for pk, id_, name, email, programme, extra, withdrawn in students
        },
        extra_columns=tuple(round_.extra_columns),
        cohort_order=cohort_order_of(round_),
        pins={student: PinData(project, reason) for student, project, reason in pins},
        vetoes={(student, project): reason for student, project, reason in vetoes},
    )
