"""Creating, changing and deleting a round as a whole."""

from collections.abc import Mapping

from django.conf import settings
from django.db import transaction

from accounts.models import User
from allocation.common import audit
from allocation.common.locking import (
    cohort_order_of,
    locked,
    record_change,
    set_cohort_order,
)
from allocation.domain.round_data import CohortOrder
from allocation.models import Coordinator, Document, Round, UploadFile
from allocation.personal_data.closing import Job, closed_off
from allocation.personal_data.leftovers import clear_leftovers, delete_unused_accounts
from allocation.site.sqlite import round_locks
from allocation.site.sqlite.turns import delete_in_turns, turn


@transaction.atomic
def create_round(name: str, coordinator: User) -> Round:
    round_ = Round.objects.create(name=name, time_zone=settings.TIME_ZONE)
    Coordinator.objects.create(round=round_, user=coordinator)
    with audit.acting_as(coordinator):
        audit.log(round_, "Created the round")
    return round_


def update_round(
    round_: Round,
    *,
    name: str,
    time_zone: str,
    cohort_order: CohortOrder | None,
    offers_rules: bool = False,
) -> None:
    with locked(round_):
        _apply(
            round_,
            "Changed the settings",
            {"name": name, "time_zone": time_zone, "offers_rules": offers_rules},
        )
        if cohort_order == cohort_order_of(round_):
            round_.save()
        else:
            audit.log(
                round_, "Changed the order of unranked applicants", str(cohort_order or "Equal")
            )
            set_cohort_order(round_, cohort_order)
            record_change(round_)


def update_rules(round_: Round, rules: Mapping[str, object]) -> None:
    """Lists that are already submitted go on counting."""
    with locked(round_):
        _apply(round_, "Changed the rules", rules)
        round_.save()


def _apply(round_: Round, action: str, values: Mapping[str, object]) -> None:
    before = {name: getattr(round_, name) for name in values}
    if changes := audit.describe_changes(before, values):
        audit.log(round_, action, changes)
    for name, value in values.items():
        setattr(round_, name, value)


def delete_round(round_: Round) -> None:
    """A worker that is solving one of its runs finds the row gone, and stops."""
    round_id = round_.pk
    with closed_off(round_, Job.DELETE):
        delete_piecemeal(round_)
    round_locks.discard(round_id)


def delete_piecemeal(round_: Round) -> None:
    """What is large goes first. Whatever is not named here goes with the round."""
    for rows in (
        UploadFile.objects.filter(upload__round=round_),
        round_.uploads.all(),
        Document.objects.filter(student__round=round_),
        round_.mails.all(),
        round_.audit_entries.all(),
        round_.former_names.all(),
        round_.students.all(),
        round_.projects.all(),
        round_.lecturers.all(),
        round_.allocations.all(),
    ):
        delete_in_turns(rows)
    with turn():
        round_.publications.all().delete()
        round_.runs.all().delete()
    delete_in_turns(round_.snapshots.all())
    delete_unused_accounts()
    with turn():
        round_.delete()
        clear_leftovers()
