"""Starting, watching and stopping runs."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from allocation.formats.report import Report
from allocation.forms.coordinator.runs import RunForm, UpdateForm
from allocation.models import Round, Run
from allocation.services import decisions, runs
from allocation.services.errors import RefusedError
from allocation.services.publishing import current_publication
from allocation.services.results import describe_extra, frozen_data_of, report_of
from allocation.solver import Goal, Method
from allocation.views.access import account_of, coordinator_view
from allocation.views.listing import list_rows
from allocation.views.replies import posted


def find_run(round_: Round, number: int) -> Run:
    return get_object_or_404(runs.runs_of(round_), number=number)


def find_allocation(round_: Round, number: int) -> Run:
    return get_object_or_404(runs.allocations_of(round_), number=number)


def _start(request: HttpRequest, round_: Round, **arguments: Any) -> HttpResponse:
    try:
        return redirect(runs.start_run(round_, account_of(request), **arguments))
    except runs.RunInProgressError as error:
        messages.info(request, str(error))
        return redirect(error.run)


def _start_from(
    request: HttpRequest, round_: Round, form: RunForm, **arguments: Any
) -> HttpResponse | None:
    try:
        return _start(request, round_, **form.options(), **arguments)
    except RefusedError as error:
        round_.refresh_from_db()
        form.add_error(None, str(error))
        return None


@coordinator_view
def run_list(request: HttpRequest, round_: Round) -> HttpResponse:
    latest, publication = runs.allocations_of(round_).first(), current_publication(round_)
    form = RunForm(
        posted(request), latest, len(decisions.unpinned_placements(latest)) if latest else 0
    )
    if form.is_valid():
        keep_from = latest if form.cleaned_data.get("keep") else None
        if started := _start_from(request, round_, form, keep_from=keep_from):
            return started
    context = {
        "round": round_,
        "form": form,
        "listing": list_rows(request, list(runs.runs_of(round_)), text=lambda run: [str(run)]),
        "publication": publication,
        "conflicts": [] if form.errors else decisions.conflicts_in(round_),
    }
    return render(request, "coordinator/runs.html", context)


@coordinator_view
def update(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    basis = find_allocation(round_, number)
    unpinned = len(decisions.unpinned_placements(basis))
    form = UpdateForm(posted(request), basis, unpinned, request.GET.get("kind", Run.Kind.REPAIR))
    if form.is_valid():
        kind = form.cleaned_data["kind"]
        keep_from = basis if kind == Run.Kind.REPAIR and form.cleaned_data.get("keep") else None
        if started := _start_from(
            request, round_, form, kind=kind, basis=basis, keep_from=keep_from
        ):
            return started
    conflicts = [] if form.errors else decisions.conflicts_in(round_)
    context = {"round": round_, "run": basis, "form": form, "conflicts": conflicts}
    return render(request, "coordinator/update.html", context)


def _options_like(run: Run) -> dict[str, Any]:
    """The approximation is too rough to measure one extra place by."""
    return {
        "method": Method.EXACT if run.method == Method.EXACT else Method.IMPROVED,
        "goal": Goal.CHOICES if run.goal == Goal.MIN_SIZE else Goal(run.goal),
        "time_limit": run.time_limit,
        "seed": run.seed,
    }


@coordinator_view
@require_POST
def find_gains(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    basis = find_allocation(round_, number)
    return _start(request, round_, kind=Run.Kind.GAINS, basis=basis, **_options_like(basis))


@coordinator_view
@require_POST
def what_if(request: HttpRequest, round_: Round, number: int, position: int) -> HttpResponse:
    search = find_run(round_, number)
    gains = search.findings.get("gains", [])
    if search.is_active or position >= len(gains):
        raise Http404
    extra = gains[position]["extra"]
    added = {
        f"{noun}s": {extra[noun]: 1} if extra[noun] else {} for noun in ("project", "lecturer")
    }
    arguments = {"kind": Run.Kind.WHAT_IF, "basis": search.basis, "extra_capacity": added}
    return _start(request, round_, **arguments, **_options_like(search))


@coordinator_view
@require_safe
def run_detail(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    run = find_run(round_, number)
    if run.status != Run.Status.FINISHED:
        return render(request, "coordinator/run.html", {"round": round_, "run": run})
    if run.kind == Run.Kind.GAINS:
        context = {"round": round_, "run": run, "data": frozen_data_of(run), "found": run.findings}
        return render(request, "results/gains.html", context)
    return render(request, "results/summary.html", result_context(run, report_of(run)))


def result_context(run: Run, report: Report) -> dict[str, Any]:
    return {
        "round": run.round,
        "run": run,
        "report": report,
        "publication": current_publication(run.round),
        "extra": describe_extra(run.extra_capacity) if run.extra_capacity else "",
        "keys": run.snapshot.rows["students"],
    }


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


@coordinator_view
@require_POST
def stop(request: HttpRequest, round_: Round, number: int) -> HttpResponse:
    run = find_run(round_, number)
    runs.stop_run(run)
    return redirect(run)
