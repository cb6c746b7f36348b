"""A round's rows -> round data."""

from collections import defaultdict

from allocation.formats.round_data import (
    LecturerData,
    ProjectData,
    RoundData,
    StudentData,
    tiers_by_score,
)
from allocation.models import Choice, Ranking, Round
from allocation.services.rounds import cohort_order_of, locked


def load_round(round_: Round) -> RoundData:
    """The data as of `round_.revision`, which this refreshes. The query count is fixed."""
    with locked(round_):
        lecturers = list(round_.lecturers.values_list("code", "load", "name", "email"))
        projects = list(
            round_.projects.values_list(
                "code", "lecturer__code", "places", "title", "description", "programmes"
            )
        )
        students = list(round_.students.values_list("code", "name", "email", "programme", "extra"))
        choice_rows = list(
            Choice.objects.filter(student__round=round_).values_list(
                "student__code", "project__code", "tier"
            )
        )
        ranking_rows = list(
            Ranking.objects.filter(lecturer__round=round_).values_list(
                "lecturer__code", "student__code", "rank"
            )
        )

    chosen = defaultdict(list)
    for student, project, tier in choice_rows:
        chosen[student].append((project, tier))
    ranks: dict[str, dict[str, int]] = defaultdict(dict)
    for lecturer, student, rank in ranking_rows:
        ranks[lecturer][student] = rank
    return RoundData(
        lecturers={
            id_: LecturerData(id_, load, name, email, ranks[id_])
            for id_, load, name, email in lecturers
        },
        projects={
            id_: ProjectData(id_, lecturer, places, title, description, tuple(programmes))
            for id_, lecturer, places, title, description, programmes in projects
        },
        students={
            id_: StudentData(id_, name, email, programme, tiers_by_score(chosen[id_]), extra)
            for id_, name, email, programme, extra in students
        },
        extra_columns=tuple(round_.extra_columns),
        cohort_order=cohort_order_of(round_),
    )
