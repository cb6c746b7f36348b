"""Finishing a deletion or an anonymising that was cut short."""

from allocation.common.queueing import enqueue
from allocation.models import Round
from allocation.personal_data import anonymising
from allocation.personal_data.closing import Job, abandoned_rounds, taken_over
from allocation.rounds.managing import delete_piecemeal
from allocation.site.sqlite import round_locks

FINISH_CLOSED_ROUND = "placewell.finish_closed_round"


def recover_closed_rounds() -> None:
    for pk in abandoned_rounds():
        enqueue(FINISH_CLOSED_ROUND, pk)


def finish_closed_round(round_id: int) -> None:
    if round_id not in abandoned_rounds():
        return
    with taken_over(round_id) as round_:
        if round_ and round_.closed_for["job"] == Job.ANONYMISE:
            anonymising.carry_out(round_, round_.closed_for["plan"])
        elif round_:
            delete_piecemeal(round_)
    if not Round.even_closed.filter(pk=round_id).exists():
        round_locks.discard(round_id)
