"""The demo's account and round."""

from django.db import transaction

from accounts.services import create_administrator, needs_set_up
from allocation.formats.demo_round import invent_round
from allocation.formats.round_data import RoundData
from allocation.services.rounds import create_round
from allocation.services.storing import store_round

DEMO_EMAIL = "demo@example.org"
DEMO_PASSWORD = "placewell-demo"  # no secret: the demo serves on loopback only


@transaction.atomic
def prepare_demo() -> None:
    """Does nothing the second time, so that what was tried in the demo is kept."""
    if needs_set_up():
        user = create_administrator(
            email=DEMO_EMAIL, name="Demo coordinator", password=DEMO_PASSWORD
        )
        round_ = create_round("Final-year projects (invented demo data)", user)
        store_round(round_, RoundData(), invent_round())
