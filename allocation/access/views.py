"""Ways in that need no account: a personal link, and the demo's buttons."""

import ipaddress

from django.conf import settings
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from allocation.services import demo, links
from allocation.views.participant.access import enter_place, leave_place


@login_not_required
def personal_link(request: HttpRequest, token: str) -> HttpResponse:
    """A mail scanner's GET changes nothing, and learns no name."""
    if (person := links.person_for(token)) is None:
        return render(request, "participant/link_ended.html", status=404)
    if request.method == "POST":
        enter_place(request, token)
        return redirect(person)
    context = {"round": person.round, "role": person.role}
    return render(request, "participant/link.html", context)


@login_not_required
@require_POST
def leave(request: HttpRequest) -> HttpResponse:
    leave_place(request)
    return redirect("account_login")


@login_not_required
@require_POST
def demo_role(request: HttpRequest, role: str) -> HttpResponse:
    if not settings.DEMO or not ipaddress.ip_address(request.META["REMOTE_ADDR"]).is_loopback:
        raise Http404
    logout(request)
    if role == "coordinator":
        login(request, demo.demo_coordinator(), settings.AUTHENTICATION_BACKENDS[0])
        return redirect("home")
    if (person := demo.demo_person(role)) is None:
        raise Http404
    enter_place(request, links.token_of(person))
    return redirect(person)
