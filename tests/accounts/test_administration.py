import pytest
from django.test import Client

from accounts.models import User
from accounts.services import set_up_path
from tests.accounts.test_sign_in import NEW_PASSWORD, is_signed_in, sign_in
from tests.cast import PASSWORD

CHOSEN = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}


@pytest.fixture
def administrator(outsider):
    client = Client()
    client.force_login(outsider)
    return client


def test_the_set_up_link_works_once(client, db):
    fields = {"name": "First", "email": "First@example.org", "password": PASSWORD}
    assert client.post("/accounts/set-up/guess/", fields).status_code == 404
    assert "too common" in client.post(set_up_path(), fields | {"password": "qwerty123456"}).text
    assert client.post(set_up_path(), fields).url == "/"
    assert Client().post(set_up_path(), fields | {"email": "b@example.org"}).status_code == 404
    assert list(User.objects.values_list("email", "is_administrator")) == [
        ("first@example.org", True)
    ]


def test_a_new_coordinator_chooses_a_password_by_a_link_that_survives_a_scanner(administrator):
    fields = {"name": "New", "email": "new@example.org"}
    link = administrator.post("/accounts/coordinators/", fields).context["link"]
    Client().get(link, follow=True)
    newcomer = Client()
    newcomer.post(newcomer.get(link).url, CHOSEN)
    assert newcomer.get("/rounds/new/").status_code == 200
    assert "used already" in Client().get(link, follow=True).text


def test_an_invited_account_becomes_a_coordinator_and_keeps_its_password(
    administrator, coordinator
):
    User.objects.filter(pk=coordinator.pk).update(can_create_rounds=False)
    fields = {"name": "Promoted", "email": coordinator.email.upper()}
    assert administrator.post("/accounts/coordinators/", fields).status_code == 302
    coordinator.refresh_from_db()
    assert [coordinator.can_create_rounds, coordinator.check_password(PASSWORD)] == [True, True]
    assert "already" in administrator.post("/accounts/coordinators/", fields).text


def test_switching_an_account_off_signs_it_out_and_keeps_it_out(
    administrator, signed_in, coordinator
):
    page = administrator.get("/accounts/coordinators/", {"email": coordinator.email}).url
    administrator.post(page, {"name": coordinator.name, "can_create_rounds": "on"})
    assert not is_signed_in(signed_in)
    sign_in(signed_in, coordinator.email)
    assert not is_signed_in(signed_in)


def test_switching_an_account_on_again_does_not_revive_its_sessions(
    administrator, signed_in, coordinator
):
    for fields in ({}, {"is_active": "on"}):
        administrator.post(f"/accounts/{coordinator.pk}/", fields)
    assert not is_signed_in(signed_in)


@pytest.mark.parametrize(
    "password", ["password12345", "abcabcabcabcabc", "Placewell123!", "a" * 500]
)
def test_a_long_password_that_is_easy_to_guess_is_refused(client, db, password):
    fields = {"name": "First", "email": "first@example.org", "password": password}
    assert "too easy to guess" in client.post(set_up_path(), fields).text
    assert client.post(set_up_path(), fields | {"password": PASSWORD * 20}).status_code == 302


def test_an_administrator_cannot_remove_their_own_rights(administrator, outsider):
    administrator.post(f"/accounts/{outsider.pk}/", {"name": "Renamed"})
    outsider.refresh_from_db()
    assert (outsider.name, outsider.is_active, outsider.is_administrator) == ("Renamed", True, True)


def test_only_an_administrator_manages_accounts(signed_in, coordinator):
    for page in ("coordinators/", f"{coordinator.pk}/", f"coordinators/{coordinator.pk}/link/"):
        assert signed_in.post(f"/accounts/{page}", {"is_administrator": "on"}).status_code == 404
