"""A read-only colleague sees the round, changes nothing and gets nobody's link."""

import pytest
from django.http import HttpResponse

from allocation.access import links
from allocation.access.coordinators import coordinator_view
from allocation.access.read_only import is_for_changing
from allocation.access.read_only_pages import without_controls
from allocation.common.errors import RefusedError
from allocation.common.locking import locked
from allocation.mail import mailing
from allocation.personal_data.everywhere import erase_address
from allocation.rounds import team
from allocation.stages.invitations import send_new_link
from tests.access.test_access import everything_stored, signed_in_as
from tests.crawling import Page, crawl
from tests.online import find
from tests.pages.busy_round import addresses, make_busy


@pytest.fixture
def reader(round_, outsider):
    team.add_coordinator(round_, outsider.email, "", is_read_only=True)
    return outsider


@pytest.mark.slow
def test_every_page_is_read_or_refused_and_nothing_changes(round_, reader):
    pages = addresses(make_busy(round_))
    client, before = signed_in_as(reader.email), everything_stored()
    read = set()
    for name, address in pages.items():
        if address.startswith("/rounds/"):
            assert client.post(address, {"action": "show"}).status_code == 403, address
            status = client.get(address).status_code
            assert status in ((403,) if is_for_changing(name) else (200, 405)), address
            read |= {name} if status == 200 else set()
        else:
            assert client.get(address).status_code == 404
    assert {"students", "student_edit", "outbox_mail", "run_detail", "result_export"} <= read
    assert everything_stored() == before

    # No page offers what would be refused, for the crawl fails on a 403.
    replies = crawl(client, round_.get_absolute_url())
    assert len(replies) > 50
    for address, reply in replies.items():
        if reply["Content-Type"].startswith("text/html") and "/rounds/" in address:
            assert "/go/" not in reply.text, address
            main = Page(reply.text.partition("<main")[2])
            assert not [attrs for _, attrs in main.tags if "formaction" in attrs], address
            assert ">Save" not in reply.text, address


def _writes(request, round_):
    with locked(round_):
        round_.students.update(name="Changed")
    return HttpResponse()


def _shows_a_token(request, round_):
    return HttpResponse(links.token_of(find(round_, "S1")))


def _shows_a_link(request, round_):
    return HttpResponse(links.link_of(find(round_, "S1")))


@pytest.mark.parametrize(
    ("view", "status"), [(_writes, 403), (_shows_a_token, 403), (_shows_a_link, 200)]
)
def test_a_careless_view_is_held_back_too(rf, round_, reader, coordinator, view, status):
    links.replace_link(find(round_, "S1"))
    token, request = links.token_of(find(round_, "S1")), rf.get("/")
    request.user = reader
    reply = coordinator_view(view)(request, round_id=round_.pk)
    assert (reply.status_code, token in reply.text) == (status, False)
    assert find(round_, "S1").name == "Student One"
    request.user = coordinator
    reply = coordinator_view(view)(request, round_id=round_.pk)
    assert token in reply.text or find(round_, "S1").name == "Changed"


def test_controls_go_and_what_is_stored_stays():
    page = (
        '<form method="post"><input name="a" value="&lt;b&gt;">\n<input type="hidden" name="shown">'
        '<button>Save</button></form><form method="post"><input name="new"></form>'
        '<form><input name="q"><button>Search</button></form><p data-changes>Do <b>it</b></p>'
        '<a class="button" href="/rounds/1/students/new/">Add</a>'
        '<p>Or <a href="/rounds/1/import/">import</a> <a href="/rounds/1/">it</a>.</p>'
    )
    assert without_controls(page) == (
        '<form method="post"><input disabled name="a" value="&lt;b&gt;">\n'
        '<input type="hidden" name="shown"></form>'
        '<form><input name="q"><button>Search</button></form>'
        '<p>Or <a class="">import</a> <a href="/rounds/1/">it</a>.</p>'
    )


def test_a_reader_is_not_the_coordinator_that_a_round_needs(signed_in, round_, coordinator, reader):
    own, theirs = (
        f"/rounds/{round_.pk}/settings/coordinators/{each.pk}/"
        for each in round_.coordinators.order_by("pk")
    )
    for verb in ("remove/", "role/"):
        reply = signed_in.post(own + verb, {"role": "reader"}, follow=True)
        assert "A round needs a coordinator" in reply.text
    with pytest.raises(RefusedError, match="only coordinator"):
        erase_address(coordinator.email)
    signed_in.post(theirs + "role/", {"role": "coordinator"})
    signed_in.post(own + "role/", {"role": "reader"})
    assert signed_in.post(theirs + "remove/").status_code == 403


def test_replies_do_not_go_to_a_reader(round_, coordinator, reader, settings, mailoutbox):
    settings.SENDS_MAIL = True
    send_new_link(find(round_, "S1"), "click")
    mailing.send_due_mail()
    assert [each.reply_to for each in mailoutbox] == [[coordinator.email]]
