from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import PasswordResetConfirmView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_POST

from accounts import services
from accounts.forms import AdministratorForm, PersonForm
from accounts.models import User


@login_not_required
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not services.is_live_set_up_token(token):
        return render(request, "account/link_expired.html", status=404)
    form = AdministratorForm(request.POST or None)
    if form.is_valid():
        try:
            login(request, services.create_administrator(**form.cleaned_data))
        except services.AlreadySetUpError:
            return redirect("account_login")
        return redirect("home")
    return render(request, "account/set_up.html", {"form": form})


@login_not_required
def no_sign_up(request: HttpRequest) -> HttpResponse:
    """allauth needs a route of this name."""
    return redirect("account_login")


choose_password = PasswordResetConfirmView.as_view(
    template_name="account/choose_password.html",
    post_reset_login=True,
    success_url=reverse_lazy("home"),
)


def coordinators(request: HttpRequest) -> HttpResponse:
    _require_administrator(request)
    form = PersonForm(request.POST or None)
    if form.is_valid():
        return _show_password_link(request, services.create_coordinator(**form.cleaned_data))
    people = User.objects.filter(can_create_rounds=True).order_by("name")
    return render(request, "account/coordinators.html", {"form": form, "people": people})


@require_POST
def password_link(request: HttpRequest, user_id: int) -> HttpResponse:
    _require_administrator(request)
    return _show_password_link(request, get_object_or_404(User, pk=user_id, can_create_rounds=True))


def _show_password_link(request: HttpRequest, person: User) -> HttpResponse:
    link = request.build_absolute_uri(services.password_path(person))
    return render(request, "account/password_link.html", {"person": person, "link": link})


def _require_administrator(request: HttpRequest) -> None:
    if not (isinstance(request.user, User) and request.user.is_administrator):
        raise Http404
