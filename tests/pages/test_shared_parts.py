"""What is made once for everyone: bundles, addresses and the catalogue's rows."""

import gzip
import re
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import AnonymousUser
from django.template.loader import render_to_string
from django.test import Client
from django.urls import NoReverseMatch, reverse, set_script_prefix

from allocation.access import links
from allocation.common.locking import locked, record_change
from allocation.models import Round
from allocation.site.rendering import shared_pages
from allocation.site.rendering.addresses import address
from allocation.site.rendering.shared_pages import Uses, render_shared
from allocation.stages import scheduling
from tests.online import find, let_pass, open_online, submit, visiting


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
    base = re.search('name="base" value="(.*?)"', client.get(f"{home}choices/").text)[1]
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


def test_a_shared_page_is_the_page_that_rendering_it_afresh_gives(round_, monkeypatch):
    def pages():
        students = (find(round_, each) for each in ("S1", "S2", "S5"))
        replies = [
            visiting(each).get(each.get_absolute_url() + path)
            for each in students
            for path in ("", "choices/", "choices/?q=a%26b")
        ]
        return [re.sub(r'token" value="\w+', "", each.text) for each in replies]

    def check(*, is_shared=True):
        with monkeypatch.context() as patch:
            patch.setattr(shared_pages, "_parts", lambda *_: None)
            afresh = pages()
        with monkeypatch.context() as patch:
            if is_shared:
                patch.delattr(shared_pages, "render")
            assert pages() == afresh

    round_.students.filter(code="S2").update(name="<b>O'Neil</b> & co")
    check(is_shared=False)
    open_online(round_, "choosing")
    check()
    submit(round_, "S5", "P1 P2")
    find(round_, "S1").drafts.create(tiers=[[find(round_, "P3").pk]])
    open_online(round_, guidance="*Think*", demand_shown=True, asks_statements=True)
    check()
    Round.objects.update(time_zone="Asia/Tokyo", name="Another name")
    check()
    let_pass(round_, "choosing")
    check(is_shared=False)


@pytest.mark.parametrize(
    "source",
    [
        "{{ other }}",
        "{{ row.other }}",
        "{% if row.other or row.flag %}{{ row.other }}{% endif %}",
        "{% if row.name == 'aa' %}yes{% endif %}",
        "{{ row.flag|length }}",
        "{% for each in row.flag %}{{ each }}{% endfor %}",
        "{{ request.path }}",
    ],
)
def test_a_page_that_uses_more_than_it_says_is_still_right(source, settings, rf):
    loaders = [("django.template.loaders.locmem.Loader", {"page": source})]
    processors = ["django.template.context_processors.request"]
    options = {"loaders": loaders, "context_processors": processors}
    settings.TEMPLATES = [{"BACKEND": settings.TEMPLATES[0]["BACKEND"], "OPTIONS": options}]
    uses = Uses(prints="row.name", tests="row.flag")
    for text in ("aa", "b"):
        request = rf.get(f"/{text}")
        request.user = AnonymousUser()
        context = {"other": text, "row": SimpleNamespace(name=text, flag=[*text], other=text)}
        expected = render_to_string("page", context, request)
        assert render_shared(request, "page", context, uses).text == expected
