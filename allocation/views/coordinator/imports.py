"""Upload, preview, confirm."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from allocation.formats.changes import table_changes
from allocation.formats.input_workbook import write_template
from allocation.formats.problem_lists import group_problems, write_problems
from allocation.forms.coordinator.uploads import ConfirmForm, UploadForm
from allocation.models import Round
from allocation.services import imports
from allocation.views.access import coordinator_view
from allocation.views.replies import download, posted, succeeds


@require_safe
def template(request: HttpRequest) -> HttpResponse:
    return download(write_template(), "placewell template", "xlsx")


@coordinator_view
def upload(request: HttpRequest, round_: Round) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        held = imports.hold_upload(round_, form.cleaned_data["sources"])
        return redirect("import_preview", round_.pk, held.pk)
    context = {"round": round_, "form": form, "has_data": round_.revision > 0}
    return render(request, "coordinator/import.html", context)


@coordinator_view
def preview(request: HttpRequest, round_: Round, pk: int) -> HttpResponse:
    held = round_.uploads.filter(pk=pk).first()
    if held is None:
        messages.info(request, "That upload has already been imported or discarded.")
        return redirect(round_)
    form = ConfirmForm(posted(request))
    if succeeds(form, lambda: imports.confirm_upload(held, form.cleaned_data["revision"])):
        messages.success(request, "The files are imported.")
        return redirect(round_)
    shown = imports.preview_upload(held)
    problems = shown.reading.problems
    context = {
        "round": round_,
        "upload": held,
        "form": form,
        "upload_form": UploadForm(),
        "preview": shown,
        "errors": group_problems(problems.errors),
        "warnings": group_problems(problems.warnings),
        "tables": [] if problems.errors else table_changes(shown.before, shown.reading),
    }
    return render(request, "coordinator/preview.html", context)


@coordinator_view
@require_safe
def problems(request: HttpRequest, round_: Round, pk: int) -> HttpResponse:
    found = imports.preview_upload(get_object_or_404(round_.uploads, pk=pk)).reading.problems
    return download(write_problems(found), f"{round_.name} problems", "csv")


@coordinator_view
@require_POST
def discard(request: HttpRequest, round_: Round, pk: int) -> HttpResponse:
    if held := round_.uploads.filter(pk=pk).first():
        imports.discard_upload(held)
    return redirect("import", round_.pk)
