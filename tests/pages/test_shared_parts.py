"""What is made once for everyone: bundles, addresses and the catalogue's rows."""

import gzip
import re

import pytest
from django.test import Client
from django.urls import NoReverseMatch, reverse, set_script_prefix

from allocation.access import links
from allocation.common.locking import locked, record_change
from allocation.site.rendering.addresses import address
from allocation.stages import scheduling
from tests.online import find, open_online, visiting


def test_a_student_fetches_two_files_and_keeps_them_for_good(round_):
    open_online(round_, "choosing")
    student = find(round_, "S1")
    client = visiting(student)
    page = client.get(reverse("student_choose", args=[student.pk])).text
    styles, scripts = re.findall(r'"(/static/[^"]+)"', page)
    for path, words in ((styles, b".tiers"), (scripts, b"class DraftSaver")):
        plain, packed = client.get(path), client.get(path, headers={"Accept-Encoding": "gzip"})
        assert words in plain.content == gzip.decompress(packed.content)
        assert "immutable" in plain["Cache-Control"]
        assert plain["X-Content-Type-Options"] == "nosniff"
        another_version = client.get(path.replace("site.", "site.0"))
        assert another_version.content == plain.content
        assert another_version["Cache-Control"] == "no-store"


def test_an_address_is_what_django_gives():
    for prefix in ("/{under} here/", "/"):
        set_script_prefix(prefix)
        for route, *args in (("home",), ("student_project_page", 3, 0), ("personal_link", "é {}")):
            assert address(route, *args) == reverse(route, args=args)
    with pytest.raises(NoReverseMatch):
        address("student_home", -1)


def test_a_row_of_the_catalogue_is_never_stale_or_someone_else_s(round_):
    open_online(round_, "choosing")
    project, first, second = (find(round_, each) for each in ("P1", "S1", "S2"))
    first.bookmarks.create(project=project)
    first.drafts.create(tiers=[[project.pk]])
    second.drafts.create(tiers=[])

    def row(student):
        page = visiting(student).get(reverse("student_choose", args=[student.pk])).text
        assert set(re.findall(r"/student/(\d+)/", page)) == {str(student.pk)}
        return re.search(f'<li id="offer-{project.pk}">.*?</li>', page, re.DOTALL)[0]

    for student in (first, second, first):
        assert ('name="drop"' in row(student), "Added" in row(student)) == (student == first,) * 2
    with locked(round_):
        round_.projects.filter(pk=project.pk).update(title="A new title")
        record_change(round_)
    assert "A new title" in row(first)
    scheduling.close_stage(round_, "choosing")
    assert "Added" not in row(first)


def test_a_student_s_requests_make_few_queries(round_, django_assert_max_num_queries):
    open_online(round_, "choosing")
    student = find(round_, "S1")
    client, home = visiting(student), student.get_absolute_url()
    base = client.get(f"{home}choices/").context["base"]
    for path, most in ((home, 3), (f"{home}choices/", 2)):
        with django_assert_max_num_queries(most):
            assert client.get(path).status_code == 200
    with django_assert_max_num_queries(7):
        assert client.post(f"{home}choices/draft/", {"list": "", "base": base}).json()["differs"]


def test_a_page_s_token_is_new_each_time_and_opens_only_its_own_browser_s_forms(round_):
    open_online(round_, "choosing")
    link = reverse("personal_link", args=[links.token_of(find(round_, "S1"))])
    own, other = (Client(enforce_csrf_checks=True) for _ in range(2))
    tokens = [re.search(r'token" value="(\w+)', own.get(link).text)[1] for _ in range(20)]
    assert len(set(tokens)) == 20
    assert own.cookies["csrftoken"].value not in "".join(tokens)
    other.get(link)
    for token in tokens:
        replies = (each.post(link, {"csrfmiddlewaretoken": token}) for each in (own, other))
        assert [each.status_code for each in replies] == [302, 403]
