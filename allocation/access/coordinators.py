"""Loading a round and checking the person's role in it are one step, so neither is forgotten."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from typing import Any

from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from accounts.models import User
from allocation.access.read_only import ReadOnlyError, is_for_changing, only_reading
from allocation.access.read_only_pages import without_controls
from allocation.common.audit import acting_as
from allocation.models import Coordinator, Round

View = Callable[..., HttpResponse]


def account_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Http404
    return request.user


def coordinator_view(view: View) -> View:
    """Hands the view its round in place of `round_id`. Anyone else gets a 404.

    Templates know a read-only colleague by `round.is_read_only`.
    """

    @wraps(view)
    def checked(request: HttpRequest, round_id: int, **kwargs: Any) -> HttpResponse:
        account = account_of(request)
        round_ = get_object_or_404(rounds_coordinated_by(account), pk=round_id)
        respond = partial(view, request, round_, **kwargs)
        with timezone.override(round_.time_zone), acting_as(account):
            return _for_a_reader(request, round_, respond) if round_.is_read_only else respond()

    return checked


def _for_a_reader(request: HttpRequest, round_: Round, respond: View) -> HttpResponse:
    route = request.resolver_match.url_name if request.resolver_match else None
    response = None
    if request.method in ("GET", "HEAD") and not is_for_changing(route):
        with suppress(ReadOnlyError), only_reading():
            response = respond()
    if response is None:
        response = render(request, "access/read_only.html", {"round": round_}, status=403)
    if response.get("Content-Type", "").startswith("text/html"):
        response.content = without_controls(response.content.decode())
    return response


def rounds_coordinated_by(user: User) -> QuerySet[Round]:
    """With those that they may only read, which have `is_read_only`."""
    rounds = Round.objects.filter(coordinators__user=user)
    return rounds.annotate(is_read_only=F("coordinators__is_read_only"))  # type: ignore[no-redef]


def in_charge_of(round_: Round | int) -> QuerySet[Coordinator]:
    """The coordinators who can change it. A round always has one."""
    return Coordinator.objects.filter(round=round_, is_read_only=False).order_by("pk")
