"""Starting, watching and cancelling runs."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from allocation.forms.coordinator.runs import RunForm
from allocation.models import Round, Run
from allocation.services import runs
from allocation.services.errors import RefusedError
from allocation.services.results import report_of
from allocation.views.access import account_of, coordinator_view
from allocation.views.listing import list_rows
from allocation.views.replies import posted


def find_run(round_: Round, number: int) -> Run:
    return get_object_or_404(runs.runs_of(round_), number=number)


@coordinator_view
def run_list(request: HttpRequest, round_: Round) -> HttpResponse:
    form = RunForm(posted(request))
    if form.is_valid():
        try:
            return redirect(runs.start_run(round_, account_of(request), **form.cleaned_data))
        except runs.RunInProgressError as error:
            messages.info(request, str(error))
            return redirect(error.run)
        except RefusedError as error:
            form.add_error(None, str(error))
    listing = list_rows(request, list(runs.runs_of(round_)), text=lambda run: [str(run)])
    return render(
        request, "coordinator/runs.html", {"round": round_, "form": form, "listing": listing}
    )


@coordinator_view
@require_safe
def run_detail(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    run = find_run(round_, number)
    if run.status != Run.Status.FINISHED:
        return render(request, "coordinator/run.html", {"round": round_, "run": run})
    context = {"round": round_, "run": run, "report": report_of(run)}
    return render(request, "results/summary.html", context)


@coordinator_view
@require_safe
def progress(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    run = find_run(round_, number)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "coordinator/_progress.html", {"round": round_, "run": run})


@coordinator_view
@require_POST
def cancel(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    run = find_run(round_, number)
    runs.cancel_run(run)
    return redirect(run)
