"""The state of a round at a glance."""

from dataclasses import dataclass

from django.db.models import Sum

from allocation.models import Round


@dataclass(frozen=True)
class Overview:
    students: int
    students_without_choices: int
    projects: int
    projects_not_chosen: int
    places: int
    usable_places: int
    """Each lecturer's places, counted up to their load."""
    lecturers: int
    lecturers_ranking: int

    @property
    def students_with_choices(self) -> int:
        return self.students - self.students_without_choices

    @property
    def shortfall(self) -> int:
        return max(0, self.students_with_choices - self.usable_places)


def overview_of(round_: Round) -> Overview:
    capacities = [
        (load, places or 0)
        for load, places in round_.lecturers.annotate(places=Sum("projects__places")).values_list(
            "load", "places"
        )
    ]
    return Overview(
        students=round_.students.count(),
        students_without_choices=round_.students.filter(choices=None).count(),
        projects=round_.projects.count(),
        projects_not_chosen=round_.projects.filter(choices=None).count(),
        places=sum(places for _, places in capacities),
        usable_places=sum(map(min, capacities)),
        lecturers=len(capacities),
        lecturers_ranking=len(capacities) - round_.lecturers.filter(rankings=None).count(),
    )
