"""The demo's one-click way into each role."""

import ipaddress

from django.conf import settings
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from allocation.access import links
from allocation.access.participants import enter_place
from allocation.demo import preparing


@login_not_required
@require_POST
def demo_role(request: HttpRequest, role: str) -> HttpResponse:
    if not settings.DEMO or not ipaddress.ip_address(request.META["REMOTE_ADDR"]).is_loopback:
        raise Http404
    logout(request)
    if role == "coordinator":
        login(request, preparing.demo_coordinator(), settings.AUTHENTICATION_BACKENDS[0])
        return redirect("home")
    if (person := preparing.demo_person(role)) is None:
        raise Http404
    enter_place(request, links.token_of(person))
    return redirect(person)
