"""A page left open undoes nothing that was saved meanwhile."""

from dataclasses import replace

import pytest
from django.test import Client
from django.urls import reverse

from allocation.access import links
from allocation.common.loading import load_round
from allocation.common.locking import locked
from allocation.common.storing import store_round
from allocation.proposals import own_projects
from allocation.roster.editing import choices_of
from allocation.stages import invitations, scheduling
from tests.online import find, in_days, open_online, path_of_link, submit, visiting
from tests.pages.filling import OpenPage


def page_of(round_, rest):
    """`rest` may name a record, as in "students/{S1}/"."""
    keys = {code: find(round_, code).pk for code in ("S1", "S3", "P1", "L1")}
    return f"/rounds/{round_.pk}/{rest.format(**keys)}"


def assert_merges_and_shows_conflicts(client, address, one, other, rival):
    """`one` and `other` change different fields. `rival` gives `one`'s field another value."""
    first, second, third = (OpenPage(client, address) for _ in range(3))
    expected = first.values | {name: [text] for name, text in (one | other).items()}
    del expected["shown"], expected["csrfmiddlewaretoken"]
    assert first.send(**one).status_code == second.send(**other).status_code == 302
    assert OpenPage(client, address).values.items() >= expected.items()

    ((name, theirs),), yours = one.items(), rival
    (message,) = third.send(**{name: yours}).context["form"].errors[name]
    assert (f"“{theirs}”" in message, f"“{yours}”" in message) == (True, True)
    assert OpenPage(client, address).values.items() >= expected.items()
    assert third.send().status_code == 302
    assert OpenPage(client, address).values.items() >= (expected | {name: [yours]}).items()


@pytest.mark.parametrize(
    ("rest", "one", "other", "rival"),
    [
        ("students/{S1}/", {"name": "Theirs"}, {"extra_0": "70"}, "Mine"),
        ("students/{S3}/", {"choice_1": "P1"}, {"programme": "Maths"}, "P3"),
        ("projects/{P1}/", {"places": "4"}, {"description": "Two\nlines"}, "5"),
        ("lecturers/{L1}/", {"load": "2.5"}, {"email": "new@example.org"}, "7"),
        ("settings/", {"name": "Theirs"}, {"offers_rules": "on"}, "Mine"),
        ("settings/", {"time_zone": "Asia/Tokyo"}, {"name": "Renamed"}, "Europe/Paris"),
        ("online/rules/", {"most_choices": "4"}, {"demand_shown": "on"}, "5"),
    ],
)
def test_two_coordinators_on_one_form(signed_in, round_, rest, one, other, rival):
    assert_merges_and_shows_conflicts(signed_in, page_of(round_, rest), one, other, rival)


def test_two_coordinators_on_one_ranking(signed_in, round_):
    one, other = (f"rank_{find(round_, code).pk}" for code in ("S1", "S4"))
    address = page_of(round_, "lecturers/{L1}/ranking/")
    assert_merges_and_shows_conflicts(signed_in, address, {one: "7"}, {other: "1"}, "8")


def test_a_lecturers_own_form(round_):
    open_online(round_, "proposing")
    lecturer = find(round_, "L2")
    address = f"{lecturer.get_absolute_url()}projects/{find(round_, 'P3').pk}/"
    changes = {"title": "Theirs"}, {"places": "3"}, "Mine"
    assert_merges_and_shows_conflicts(visiting(lecturer), address, *changes)
    assert find(round_, "P3").programmes == ["Computing", "Maths"]


def test_a_students_own_proposal(round_):
    open_online(round_, "choosing", own_projects_allowed=True)
    student = find(round_, "S1")
    own_projects.propose_own(student, find(round_, "L1"), "My idea", "It is good.")
    address = reverse("student_own_project", args=[student.pk])
    changes = {"title": "Theirs"}, {"description": "It is better."}, "Mine"
    assert_merges_and_shows_conflicts(visiting(student), address, *changes)


def test_a_list_is_kept_or_replaced_whole(signed_in, round_):
    open_online(round_, "choosing")
    naming, adding = (OpenPage(signed_in, page_of(round_, "students/{S3}/")) for _ in range(2))
    submit(round_, "S3", "P1")
    naming.send(name="Corrected")
    assert "“P1” while" in adding.send(choice_2="P3").text
    student = find(round_, "S3")
    assert (student.name, choices_of(student)) == ("Corrected", (("P1",),))


def test_two_changes_that_are_wrong_only_together_are_refused(signed_in, round_):
    first, second = (OpenPage(signed_in, page_of(round_, "online/rules/")) for _ in range(2))
    first.send(least_choices="4")
    assert "at least 4" in second.send(most_choices="3").text


def test_a_stage_keeps_a_later_deadline_and_is_not_reopened_unawares(signed_in, round_):
    open_online(round_, "choosing")
    address = page_of(round_, "online/stages/choosing/")
    noting, moving = (OpenPage(signed_in, address) for _ in range(2))
    later = in_days(9).replace(second=0, microsecond=0)
    scheduling.open_stage(round_, "choosing", later)
    noting.send(note="Remember to choose")
    assert round_.stages.get().deadline == later
    scheduling.close_stage(round_, "choosing")
    assert "The stage is closed. That is new" in moving.send().text
    assert not round_.stages.get().is_open


def test_a_form_left_open_keeps_a_corrected_address(signed_in, round_):
    link = path_of_link(find(round_, "S1"))
    stale, fresh = (OpenPage(signed_in, page_of(round_, "students/{S1}/")) for _ in range(2))
    fresh.send(email="right@example.org")
    stale.send(name="Corrected")
    assert find(round_, "S1").email == "right@example.org"
    assert Client().post(link).status_code == 404


@pytest.mark.parametrize("by", ["form", "import"])
def test_putting_the_old_address_back_revives_no_link(signed_in, round_, by):
    link, other = (path_of_link(find(round_, code)) for code in ("S1", "S2"))
    for email in ("right@example.org", "s1@example.org"):
        if by == "form":
            OpenPage(signed_in, page_of(round_, "students/{S1}/")).send(email=email)
        else:
            data = load_round(round_)
            changed = {"S1": replace(data.students["S1"], email=email)}
            with locked(round_):
                store_round(round_, data, replace(data, students=data.students | changed))
    assert [Client().post(each).status_code for each in (link, other)] == [404, 302]
    assert Client().post(path_of_link(find(round_, "S1"))).status_code == 302


def test_a_person_read_before_their_link_ended_does_not_write_it_back(round_):
    round_.students.update(email="")
    link = path_of_link(find(round_, "S1"))
    round_.students.filter(code="S1").update(email="s1@example.org")
    stale = find(round_, "S1")
    links.replace_link(find(round_, "S1"))
    assert invitations.reveal_link(stale) == links.link_of(find(round_, "S1"))
    assert Client().post(link).status_code == 404
