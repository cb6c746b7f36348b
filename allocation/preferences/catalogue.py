"""The projects as one student may see them. The query count is fixed."""

from dataclasses import dataclass

from django.db.models import Count

from allocation.models import Choice, Student
from allocation.preferences.lists import ListState
from allocation.roster import vacancies
from allocation.roster.known_projects import co_supervisors_in, projects_of


@dataclass(slots=True)
class Offer:
    pk: int
    code: str
    title: str
    description: str
    lecturer_pk: int
    lecturer: str
    places: int
    applicants: int | None
    """None unless the round shows demand."""
    minimum: int
    co_supervisors: list[str]

    @property
    def name(self) -> str:
        return self.title or self.code

    @property
    def detail(self) -> str:
        return f"{self.code} · {self.lecturer}" if self.title else self.lecturer

    @property
    def is_quiet(self) -> bool:
        return self.applicants is not None and self.applicants < self.places


def is_visible(state: ListState) -> bool:
    """Not while lecturers may still be drafting them, before anyone is asked to choose."""
    return state.window.stage is not None


def offers_for(student: Student, state: ListState) -> list[Offer]:
    round_, window = student.round, state.window
    free = vacancies.free_places(round_) if window.is_second_round else {}
    further, demand = co_supervisors_in(round_), None
    if round_.demand_shown:
        choices = Choice.objects.filter(student__round=round_, student__withdrawn=False)
        if window.stage and window.is_second_round:
            choices = choices.filter(student__preferences_saved_at__gte=window.stage.opened_at)
        demand = dict(choices.order_by().values_list("project").annotate(Count("pk")))
    return [
        Offer(
            *(pk, each.code, each.title, each.description),
            *(each.lecturer_id, (lecturer := each.lecturer).name or lecturer.code),
            free.get(pk, each.places),
            None if demand is None else demand.get(pk, 0),
            each.minimum,
            [other.name or other.code for other in further.get(pk, ())],
        )
        for pk, each in projects_of(round_).items()
        if pk in state.allowed
    ]
