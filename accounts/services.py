"""Creating accounts, and the one-time links that need no mail server."""

from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import urlsafe_base64_encode

from accounts.models import User


class AlreadySetUpError(Exception):
    """There is an administrator already."""


def needs_set_up() -> bool:
    return not User.objects.filter(is_administrator=True).exists()


def set_up_path() -> str:
    return reverse("set_up", args=[_set_up_token()])


def is_live_set_up_token(token: str) -> bool:
    return constant_time_compare(token, _set_up_token()) and needs_set_up()


def _set_up_token() -> str:
    return salted_hmac("accounts.set_up", "first administrator", algorithm="sha256").hexdigest()[
        :32
    ]


def create_administrator(*, email: str, name: str, password: str) -> User:
    user = User(email=email.lower(), name=name, is_administrator=True, can_create_rounds=True)
    user.set_password(password)  # slow, so outside the transaction
    with transaction.atomic():
        if not needs_set_up():
            raise AlreadySetUpError
        user.save()
    return user


def create_coordinator(*, email: str, name: str) -> User:
    """They have no password until they follow their `password_path`."""
    user = User(email=email.lower(), name=name, can_create_rounds=True)
    user.set_unusable_password()
    user.save()
    return user


def password_path(user: User) -> str:
    """A link that stops working once it has been used, or after a week."""
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("choose_password", args=[user_id, default_token_generator.make_token(user)])
