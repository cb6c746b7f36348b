"""The audit log. Views say who is acting, once; services say what was done."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from accounts.models import User
from allocation.models import AuditEntry, Lecturer, Round, Student

Actor = User | Lecturer | Student

_actor: ContextVar[Actor | None] = ContextVar("actor", default=None)


@contextmanager
def acting_as(actor: Actor | None) -> Iterator[None]:
    """A `User` acts as a coordinator."""
    token = _actor.set(actor)
    try:
        yield
    finally:
        _actor.reset(token)


def log(round_: Round, action: str, detail: str = "", *, about: object = None) -> None:
    """Call in the transaction that makes the change. Name a person by id, and give `about`."""
    actor = _actor.get()
    concerned = [each for each in (actor, about) if getattr(each, "pk", None)]
    roles = {User: "coordinator", Lecturer: "lecturer", Student: "student"}
    AuditEntry.objects.create(
        round=round_,
        role=next((role for kind, role in roles.items() if isinstance(actor, kind)), ""),
        user=actor if isinstance(actor, User) else None,
        student=next((each for each in concerned if isinstance(each, Student)), None),
        lecturer=next((each for each in concerned if isinstance(each, Lecturer)), None),
        action=action,
        detail=detail,
    )
