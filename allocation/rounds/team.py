"""A round's coordinators."""

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.models import User
from allocation.common import audit
from allocation.common.errors import RefusedError
from allocation.common.locking import locked
from allocation.mail import outbox
from allocation.models import Coordinator, Round


@transaction.atomic
def add_coordinator(round_: Round, email: str, name: str) -> User:
    account = User.objects.filter(email=email.lower()).first()
    # A link for choosing a password would hand this coordinator the other person's account.
    if not settings.SENDS_MAIL and not (
        account and (account.last_login or account.can_create_rounds)
    ):
        raise RefusedError(
            "With no mail server they need an account first. Ask the site’s administrator to "
            "make one for this address, then add them here."
        )
    if account is None:
        account = User.objects.create(email=email.lower(), name=name, password=make_password(None))
    with locked(round_):
        coordinator, is_new = round_.coordinators.get_or_create(user=account)
        if is_new:
            outbox.welcome(coordinator)
            audit.log(round_, "Added a coordinator", account.email)
    return account


def remove_coordinator(coordinator: Coordinator) -> None:
    round_ = coordinator.round
    with locked(round_):
        if not round_.coordinators.exclude(pk=coordinator.pk).exists():
            raise RefusedError("A round needs a coordinator. Add another one first.")
        audit.log(round_, "Removed a coordinator", coordinator.user.email)
        coordinator.delete()
