"""Loading a round and checking the person's role in it are one step, so neither is forgotten."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from accounts.models import User
from allocation.common.audit import acting_as
from allocation.models import Round

View = Callable[..., HttpResponse]


def account_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Http404
    return request.user


def coordinator_view(view: View) -> View:
    """Hands the view its round in place of `round_id`. Anyone else gets a 404."""

    @wraps(view)
    def checked(request: HttpRequest, round_id: int, **kwargs: Any) -> HttpResponse:
        account = account_of(request)
        round_ = get_object_or_404(rounds_coordinated_by(account), pk=round_id)
        with timezone.override(round_.time_zone), acting_as(account):
            return view(request, round_, **kwargs)

    return checked


def rounds_coordinated_by(user: User) -> QuerySet[Round]:
    return Round.objects.filter(coordinators__user=user)
