"""Against a real OpenID Connect provider on loopback."""

from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from allauth.socialaccount.models import SocialAccount
from django.test import Client

from accounts.models import User
from allocation.site import environment
from tests.accounts.test_sign_in import is_signed_in
from tests.processes import free_port
from tests.servers import oidc_provider


@pytest.fixture(scope="module")
def issuer(tmp_path_factory):
    with oidc_provider(tmp_path_factory.mktemp("provider")) as address:
        yield address


@pytest.fixture
def use_issuer(settings, monkeypatch, db):
    def use_issuer(issuer):
        monkeypatch.setenv("OIDC_ISSUER", issuer)
        monkeypatch.setenv("OIDC_CLIENT_ID", "placewell")
        monkeypatch.setenv("OIDC_CLIENT_SECRET", "only for tests")
        settings.OIDC_ISSUER = issuer
        settings.SOCIALACCOUNT_PROVIDERS = {
            "openid_connect": {"APPS": [environment.oidc_provider()]}
        }

    return use_issuer


@pytest.fixture
def way_back(issuer, use_issuer):
    """Signs in at the provider, and gives the address that it sends the browser back to."""
    use_issuer(issuer)

    def way_back(client, subject, email, verified=True, **fields):
        claims = {"email": email, "email_verified": verified}
        httpx.put(f"{issuer}/users/{subject}", json=claims, trust_env=False).raise_for_status()
        there = client.post("/accounts/oidc/sso/login/", fields).url
        assert parse_qs(urlsplit(there).query)["code_challenge_method"] == ["S256"]
        return httpx.post(there, data={"sub": subject}, trust_env=False).headers["Location"]

    return way_back


@pytest.fixture
def arrive(way_back):
    def arrive(*arguments, client=None, **options):
        client = client or Client()
        return client.get(way_back(client, *arguments, **options), follow=True)

    return arrive


def test_the_address_links_an_account_once_and_the_subject_from_then_on(arrive, coordinator):
    assert arrive("u1", coordinator.email.upper()).context["user"] == coordinator
    assert arrive("u1", "new.name@example.org").context["user"] == coordinator
    heir = arrive("u2", coordinator.email)
    assert "linked to another identity" in heir.text
    assert not is_signed_in(heir.client)
    assert list(SocialAccount.objects.values_list("user", "extra_data")) == [(coordinator.pk, {})]


def test_the_administrator_can_unlink_an_identity(arrive, client, coordinator, outsider):
    arrive("u1", coordinator.email)
    client.force_login(outsider)
    client.post(f"/accounts/{coordinator.pk}/", {"is_active": "on", "unlink": "on"})
    assert arrive("u2", coordinator.email).context["user"] == coordinator


def test_a_stranger_gets_no_account(arrive):
    assert "There is no account for new@example.org" in arrive("u1", "new@example.org").text
    assert not User.objects.exists()


def test_an_unverified_address_counts_only_if_the_site_trusts_it(arrive, coordinator, settings):
    assert "did not confirm" in arrive("u1", coordinator.email, verified=False).text
    settings.OIDC_TRUST_EMAIL = True
    assert arrive("u1", coordinator.email, verified=False).context["user"] == coordinator


def test_an_account_that_is_switched_off_stays_off(arrive, coordinator):
    User.objects.update(is_active=False)
    assert not is_signed_in(arrive("u1", coordinator.email).client)


def test_an_identity_cannot_be_attached_to_whoever_is_signed_in(arrive, signed_in):
    arrive("u1", "new@example.org", client=signed_in, process="connect")
    assert not SocialAccount.objects.exists()


def test_the_same_subject_from_another_issuer_is_someone_else(arrive, coordinator, settings):
    arrive("u1", coordinator.email)
    settings.OIDC_ISSUER += "/successor"
    assert not is_signed_in(arrive("u1", "other@example.org").client)


def test_the_way_back_works_only_in_the_browser_that_set_out(way_back, client, coordinator):
    reply = client.get(way_back(Client(), "u1", coordinator.email), follow=True)
    assert "did not finish" in reply.text
    assert not is_signed_in(client)


def test_a_provider_that_is_down_is_explained(client, use_issuer):
    use_issuer(f"http://127.0.0.1:{free_port()}")
    assert "did not finish" in client.post("/accounts/oidc/sso/login/", follow=True).text
