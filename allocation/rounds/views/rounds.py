"""A round as a whole."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.formats.input_workbook import write_input_workbook
from allocation.forms.coordinator.rounds import NewRoundForm, SettingsForm
from allocation.models import Round
from allocation.services import rounds
from allocation.services.copying import copy_round
from allocation.services.loading import load_round
from allocation.services.next_step import Guide
from allocation.services.overview import overview_of
from allocation.views.access import account_of, coordinator_view
from allocation.views.replies import download, posted


@coordinator_view
@require_safe
def overview(request: HttpRequest, round_: Round) -> HttpResponse:
    figures = overview_of(round_)
    guide = Guide(round_, figures)
    context = {
        "round": round_,
        "overview": figures,
        "step": guide.next_step(),
        "milestones": guide.milestones(),
        "order": rounds.cohort_order_of(round_),
    }
    return render(request, "coordinator/overview.html", context)


@coordinator_view
def settings(request: HttpRequest, round_: Round) -> HttpResponse:
    form = SettingsForm(posted(request), round_)
    if form.is_valid():
        rounds.update_round(round_, **form.cleaned_data)
        messages.success(request, "The settings are saved.")
        return redirect(round_)
    return render(request, "coordinator/settings.html", {"round": round_, "form": form})


@coordinator_view
def copy(request: HttpRequest, round_: Round) -> HttpResponse:
    account = account_of(request)
    if not account.can_create_rounds:
        raise Http404
    form = NewRoundForm(posted(request))
    if form.is_valid():
        messages.success(request, "This is the new round. Its students come next.")
        return redirect(copy_round(round_, form.cleaned_data["name"], account))
    return render(request, "coordinator/copy_round.html", {"round": round_, "form": form})


@coordinator_view
def delete(request: HttpRequest, round_: Round) -> HttpResponse:
    if request.method == "POST":
        rounds.delete_round(round_)
        messages.success(request, f"“{round_.name}” is deleted.")
        return redirect("home")
    context = {"round": round_, "overview": overview_of(round_), "runs": round_.runs.count()}
    return render(request, "coordinator/delete_round.html", context)


@coordinator_view
@require_safe
def export_input(request: HttpRequest, round_: Round) -> HttpResponse:
    return download(write_input_workbook(load_round(round_)), f"{round_.name} input", "xlsx")
