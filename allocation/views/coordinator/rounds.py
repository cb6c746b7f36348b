"""A round as a whole."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.formats.input_workbook import write_input_workbook
from allocation.forms.coordinator.rounds import SettingsForm
from allocation.models import Round
from allocation.services import rounds
from allocation.services.loading import load_round
from allocation.services.overview import overview_of
from allocation.services.runs import runs_of
from allocation.views.access import coordinator_view
from allocation.views.replies import download, posted


@coordinator_view
@require_safe
def overview(request: HttpRequest, round_: Round) -> HttpResponse:
    context = {
        "round": round_,
        "overview": overview_of(round_),
        "order": rounds.cohort_order_of(round_),
        "run": runs_of(round_).first(),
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
