from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.forms.coordinator.rounds import NewRoundForm
from allocation.services import links, rounds
from allocation.services.waiting import waiting_for
from allocation.views.access import account_of
from allocation.views.participant.access import place_of
from allocation.views.replies import posted


@login_not_required
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        place = place_of(request)
        return redirect(place) if place else redirect_to_login(request.path)
    account = account_of(request)
    roles = [(person, waiting_for(person)) for person in links.roles_of(account)]
    coordinated = rounds.rounds_coordinated_by(account)
    counted = coordinated.annotate(student_count=Count("students")).order_by("-pk")
    return render(request, "home.html", {"rounds": counted, "roles": roles})


def new_round(request: HttpRequest) -> HttpResponse:
    account = account_of(request)
    if not account.can_create_rounds:
        raise Http404
    form = NewRoundForm(posted(request))
    if form.is_valid():
        return redirect(rounds.create_round(form.cleaned_data["name"], account))
    return render(request, "coordinator/new_round.html", {"form": form})
