from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from allocation.access import coordinators, links
from allocation.access.coordinators import account_of
from allocation.access.participants import lecturer_view, page, place_of, student_view
from allocation.common.publications import current_publication
from allocation.common.replies import download
from allocation.domain import ordering
from allocation.files.formats.writing import Sheet, write_csv, write_xlsx
from allocation.models import Lecturer, Proposal, Stage, Student
from allocation.portal.waiting import waiting_for
from allocation.preferences import choosing, lists, partnering, ranking
from allocation.proposals.own_projects import proposal_of
from allocation.publishing.outcomes import outcome_of, outcomes_with
from allocation.roster.known_projects import projects_of
from allocation.roster.partners import partners_of
from allocation.stages.windows import windows_of


@login_not_required
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        if place := place_of(request):
            return redirect(place)
        return redirect("demo_start") if settings.DEMO else redirect_to_login(request.path)
    account = account_of(request)
    roles = [(person, waiting_for(person)) for person in links.roles_of(account)]
    coordinated = coordinators.rounds_coordinated_by(account)
    counted = coordinated.annotate(student_count=Count("students")).order_by("-pk")
    return render(request, "portal/home.html", {"rounds": counted, "roles": roles})


@student_view
@require_safe
def student_home(request: HttpRequest, student: Student) -> HttpResponse:
    state = lists.state_of(student)
    projects = projects_of(student.round)
    counting = ordering.restricted(state.counting, projects)
    context = {
        "state": state,
        "window": state.window,
        "submitted": choosing.has_submitted(student, state),
        "counting": [[projects[pk] for pk in tier] for tier in counting],
        "partners": partners_of(student),
        "invitations": partnering.invitations_to(student),
        "outcome": outcome_of(student),
        "proposal": proposal_of(student),
    }
    return page(request, student, "portal/student.html", context)


@lecturer_view
@require_safe
def lecturer_home(request: HttpRequest, lecturer: Lecturer) -> HttpResponse:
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
        "co_supervised": lecturer.co_supervising.select_related("project__lecturer"),
        "ideas": waiting.filter(student__withdrawn=False).select_related("student"),
        "applicants": applicants,
        "late": sum(each.is_late for each in applicants),
        "base": ordering.encode(state.working),
        "seen": ordering.encode([state.allowed]),
        "publication": current_publication(lecturer.round),
        "outcomes": outcomes_with(lecturer),
    }
    return page(request, lecturer, "portal/lecturer.html", context)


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
