"""Approving lecturers' projects."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from allocation.formats.text import counted
from allocation.forms.lecturer import AnswerForm
from allocation.models import ProjectProposal, Proposal, Round, StudentProposal
from allocation.services import proposals
from allocation.views.access import coordinator_view
from allocation.views.replies import posted, succeeds


@coordinator_view
def proposal_list(request: HttpRequest, round_: Round) -> HttpResponse:
    if request.method == "POST":
        count = proposals.approve_all(round_, set(request.POST.getlist("shown")))
        messages.success(request, f"Approved {counted(count, 'project')}.")
        return redirect("proposals", round_.pk)
    rows = ProjectProposal.objects.filter(lecturer__round=round_).select_related(
        "lecturer", "project"
    )
    ideas = StudentProposal.objects.filter(student__round=round_).select_related(
        "student", "lecturer"
    )
    context = {
        "round": round_,
        "waiting": rows.filter(status=Proposal.Status.WAITING),
        "ideas": ideas,
    }
    return render(request, "online/proposals.html", context)


@coordinator_view
def proposal_detail(request: HttpRequest, round_: Round, pk: int) -> HttpResponse:
    proposal = get_object_or_404(ProjectProposal, lecturer__round=round_, pk=pk)
    form = AnswerForm(posted(request))
    if succeeds(form, lambda: proposals.answer_proposal(proposal, **form.cleaned_data)):
        messages.success(request, f"“{proposal}” is {proposal.status}.")
        return redirect("proposals", round_.pk)
    context = {"round": round_, "proposal": proposal, "form": form}
    return render(request, "online/proposal.html", context)
