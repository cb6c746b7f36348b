"""A lecturer's own page, their projects and their students."""

from dataclasses import asdict

from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from allocation.formats import ordering
from allocation.formats.writing import Sheet, write_csv, write_xlsx
from allocation.forms.lecturer import AnswerForm, ProposalForm
from allocation.models import Lecturer, Project, ProjectProposal, Proposal, Stage
from allocation.services import lists, own_projects, proposals, ranking
from allocation.services.publishing import current_publication, outcomes_with
from allocation.services.windows import windows_of
from allocation.views.participant.access import lecturer_view, page
from allocation.views.replies import attempt, download, posted, succeeds


@lecturer_view
@require_safe
def home(request: HttpRequest, lecturer: Lecturer) -> HttpResponse:
    windows, state = windows_of(lecturer), lists.state_of(lecturer)
    applicants = ranking.applicants_for(lecturer)
    active = Count("choices", filter=Q(choices__student__withdrawn=False))
    waiting = lecturer.studentproposals.filter(status=Proposal.Status.WAITING)
    context = {
        "proposing": windows[Stage.Kind.PROPOSING],
        "window": state.window,
        "state": state,
        "projects": lecturer.projects.annotate(
            applicants=active, is_own_idea=Count("own_idea")
        ).order_by("pk"),
        "proposals": lecturer.projectproposals.select_related("project"),
        "ideas": waiting.filter(student__withdrawn=False).select_related("student"),
        "applicants": applicants,
        "late": sum(each.is_late for each in applicants),
        "base": ordering.encode(state.working),
        "seen": ordering.encode([state.allowed]),
        "publication": current_publication(lecturer.round),
        "outcomes": outcomes_with(lecturer),
    }
    return page(request, lecturer, "home", context)


@lecturer_view
def project(
    request: HttpRequest, lecturer: Lecturer, pk: int | None = None, proposal_pk: int | None = None
) -> HttpResponse:
    target: Project | ProjectProposal | None = None
    if proposal_pk is not None:
        target = get_object_or_404(lecturer.projectproposals, pk=proposal_pk)
    elif pk is not None:
        target = get_object_or_404(lecturer.projects, pk=pk, own_idea=None)
        target = lecturer.projectproposals.filter(project=target).first() or target
    if target and "remove" in request.POST:
        attempt(request, lambda: proposals.take_back(lecturer, target), f"“{target}” is removed.")
        return redirect(lecturer)

    initial = asdict(proposals.details_of(target)) if target else {}
    form = ProposalForm(posted(request), lecturer.round, initial)

    def propose() -> None:
        waits = proposals.propose(lecturer, proposals.Details(**form.cleaned_data), target)
        messages.success(
            request, "It is with the coordinator." if waits else "The project is saved."
        )

    if succeeds(form, propose):
        return redirect(lecturer)
    context = {
        "form": form,
        "target": target,
        "is_proposal": isinstance(target, ProjectProposal),
        "window": windows_of(lecturer)[Stage.Kind.PROPOSING],
    }
    return page(request, lecturer, "project", context)


@lecturer_view
def student_idea(request: HttpRequest, lecturer: Lecturer, pk: int) -> HttpResponse:
    proposal = get_object_or_404(lecturer.studentproposals, pk=pk)
    form = AnswerForm(posted(request))
    if succeeds(form, lambda: own_projects.answer_own(proposal, **form.cleaned_data)):
        messages.success(request, f"The proposal is {proposal.status}.")
        return redirect(lecturer)
    return page(request, lecturer, "idea", {"form": form, "proposal": proposal})


@lecturer_view
@require_safe
def download_students(request: HttpRequest, lecturer: Lecturer, ending: str) -> HttpResponse:
    if ending not in ("csv", "xlsx") or not current_publication(lecturer.round):
        raise Http404
    rows = [
        (
            each.student.code,
            each.student.name,
            each.student.email,
            each.student.programme,
            each.project_name,
        )
        for each in outcomes_with(lecturer)
    ]
    sheet = Sheet("Your students", ("Student", "Name", "Email", "Programme", "Project"), rows)
    content = write_csv(sheet) if ending == "csv" else write_xlsx([sheet])
    return download(content, f"{lecturer.round.name} students of {lecturer.code}", ending)
