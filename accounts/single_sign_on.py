"""OpenID Connect. It opens an account that exists already, and never creates one."""

import hashlib
import logging
from collections.abc import Callable
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from requests import RequestException

from accounts.models import User

logger = logging.getLogger(__name__)

_FAILED = "Single sign-on did not finish. Try again, or sign in another way."


class SingleSignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        return False

    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: Any) -> Any:
        # A subject means nothing without its issuer, which the site may one day change.
        identity = f"{settings.OIDC_ISSUER} {sociallogin.account.uid}"
        sociallogin.account.uid = hashlib.sha256(identity.encode()).hexdigest()
        sociallogin.account.extra_data = {}  # the provider's claims are not ours to keep
        return sociallogin.user

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        sociallogin.state["process"] = "login"  # never "connect" to whoever is signed in
        if not sociallogin.is_existing:
            _link_on_first_use(request, sociallogin)

    def on_authentication_error(self, request: HttpRequest, *_: Any, **details: Any) -> None:
        if error := details.get("exception"):
            logger.warning("Single sign-on failed", exc_info=error)
        raise ImmediateHttpResponse(_refuse(request, _FAILED))


@transaction.atomic
def _link_on_first_use(request: HttpRequest, sociallogin: SocialLogin) -> None:
    """The address counts only this once: addresses get changed, and given to other people."""
    emails = [
        address.email.lower()
        for address in sociallogin.email_addresses
        if address.verified or settings.OIDC_TRUST_EMAIL
    ]
    user = User.objects.select_for_update().filter(email__in=emails).first()
    if not emails:
        reason = "Your provider did not confirm your email address. Tell the site’s administrator."
    elif user is None:
        reason = (
            f"There is no account for {emails[0]}. Ask your coordinator to invite that address, "
            "or open the personal link in your invitation."
        )
    elif SocialAccount.objects.filter(user=user).exists():
        reason = (
            f"The account for {emails[0]} is linked to another identity. "
            "Ask the site’s administrator to unlink it."
        )
    else:
        sociallogin.connect(request, user)
        return
    raise ImmediateHttpResponse(_refuse(request, reason))


def surviving_the_provider(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """allauth lets a provider that is down raise from its views."""

    @login_not_required
    def guarded(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except RequestException as error:
            logger.warning("Could not reach OIDC_ISSUER: %s", type(error).__name__)
            return _refuse(request, _FAILED)

    return guarded


def _refuse(request: HttpRequest, reason: str) -> HttpResponse:
    messages.error(request, reason)
    return redirect("account_login")
