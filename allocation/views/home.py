from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.forms.coordinator.rounds import NewRoundForm
from allocation.services import rounds
from allocation.views.access import account_of
from allocation.views.replies import posted


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    coordinated = rounds.rounds_coordinated_by(account_of(request))
    counted = coordinated.annotate(student_count=Count("students")).order_by("-pk")
    return render(request, "home.html", {"rounds": counted})


def new_round(request: HttpRequest) -> HttpResponse:
    account = account_of(request)
    if not account.can_create_rounds:
        raise Http404
    form = NewRoundForm(posted(request))
    if form.is_valid():
        return redirect(rounds.create_round(form.cleaned_data["name"], account))
    return render(request, "coordinator/new_round.html", {"form": form})
