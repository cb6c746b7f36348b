"""The benchmarks of the web app, on a few students."""

from unittest.mock import MagicMock

import pytest

from benchmarks.web import pages
from benchmarks.web.browser import Reply
from benchmarks.web.students import Visit


def measured(printed, figure):
    return next(row["Measured"] for row in printed.rows if figure in row.get("Figure", ""))


@pytest.mark.slow
def test_pages_finds_and_opens_the_coordinator_s_pages(run_benchmark):
    printed = run_benchmark(
        "pages --students 20 --set-ups embedded --rounds rules --repeats 1 --slowest 200"
    )
    assert printed.status == 0
    assert {"publish", "run_compare", "import_preview"} <= set(printed.column("Page"))
    assert {"lecturer_home", "student_choose", "markers", "report"} <= set(printed.column("Page"))


@pytest.mark.slow
def test_write_lock_takes_a_round_through_every_job(run_benchmark):
    printed = run_benchmark("write-lock --students 20")
    assert printed.status == 0
    assert {"Import", "Publish", "Delete the round"} <= set(printed.column("Job"))


@pytest.mark.slow
def test_load_notices_a_list_that_is_not_the_one_submitted(run_benchmark, monkeypatch):
    make, visits = Visit.make, []

    def make_and_misremember_the_first(visit, port):
        make(visit, port)
        visits.append(visit)
        if visit is visits[0]:
            visit.wanted.reverse()

    monkeypatch.setattr(Visit, "make", make_and_misremember_the_first)
    printed = run_benchmark(
        "load --students 20 --seconds 1 --set-ups embedded --mail embedded --today-only"
    )
    faults = [measured(printed, each) for each in ("errors", "lists lost", "receipts not mailed")]
    assert (printed.status, faults) == (1, ["0", "1", "0"])


@pytest.mark.parametrize(
    ("status", "text", "fails"),
    [(302, "", True), (500, "", True), (404, "Not here", True), (405, "", False), (200, "", False)],
)
def test_pages_fails_on_a_page_that_does_not_open(run_benchmark, monkeypatch, status, text, fails):
    site_with, browser = MagicMock(), MagicMock()
    site_with().__enter__().ask.return_value = {"good": "/good/", "bad": "/bad/"}
    browser().request = lambda path: (
        Reply(status, "", True, text, 0.1) if path == "/bad/" else Reply(200, "", True, "Page", 0.1)
    )
    monkeypatch.setattr(pages, "site_with", site_with)
    monkeypatch.setattr(pages, "Browser", browser)
    printed = run_benchmark("pages --students 20 --set-ups embedded --rounds plain")
    assert (printed.status, "bad failed" in printed.text) == (fails, fails)
