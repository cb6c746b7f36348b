"""On SQLite, a large round is closed off, and then anonymised or deleted a little at a time."""

import sqlite3
from contextlib import closing, contextmanager, suppress
from itertools import count

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.db.models import F
from django.test import Client

from accounts.models import User
from allocation.access import links
from allocation.common import locking
from allocation.common.errors import RefusedError
from allocation.models import Mail, Round
from allocation.operations import housekeeping
from allocation.personal_data import anonymising
from allocation.personal_data.erasing import erase
from allocation.personal_data.everywhere import erase_address
from allocation.personal_data.subjects import find_subjects
from allocation.rounds import recovering
from allocation.rounds.managing import delete_round
from allocation.site.sqlite import turns
from tests.personal_data.searching import traces_of
from tests.personal_data.test_erasing import EVERYONE, MARKS, results_without_names

pytestmark = pytest.mark.slow


class Crash(BaseException):
    pass


@pytest.fixture
def in_gaps(transactional_db, monkeypatch):
    """Takes the place of the pause after each transaction."""
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL locks rows, and not the database")

    @contextmanager
    def doing(action):
        with monkeypatch.context() as patch:
            patch.setattr(locking, "LARGE_ROUND", -1)
            patch.setattr(turns, "_LARGEST_BATCH", 2)
            patch.setattr(turns, "sleep", lambda _: action())
            yield

    return doing


@pytest.fixture
def crashing(in_gaps):
    @contextmanager
    def after(transactions):
        done = count(1)

        def crash():
            if next(done) == transactions:
                raise Crash

        with in_gaps(crash), suppress(Crash):
            yield

    return after


def finish_despite_crashes(round_id, crashing):
    """Each attempt gets a little further than the last."""
    for transactions in range(1, 200):
        assert not Round.objects.exists()
        with crashing(transactions):
            recovering.finish_closed_round(round_id)
        if not recovering.abandoned_rounds():
            return transactions
    raise AssertionError("It never finished")


def test_anonymising_survives_crashes_and_nobody_sees_half_of_it(crashing, signed_in, full):
    before, link = results_without_names(full), links.link_of(full.lecturers.first())
    with crashing(1):
        anonymising.anonymise(full)
    assert Client().get(link).status_code == 404
    assert not full.mails.filter(status=Mail.Status.WAITING)
    assert full.name not in signed_in.get("/", follow=True).text
    assert "being anonymised" in signed_in.get(full.get_absolute_url()).text
    with pytest.raises(RefusedError, match="being anonymised"):
        erase_address("ana@example.org")

    assert finish_despite_crashes(full.pk, crashing) > 10
    round_ = Round.objects.get()
    assert traces_of(*EVERYONE, *MARKS.values()) == []
    assert results_without_names(round_) == before
    students = dict(round_.students.values_list("code", "pk"))
    assert list(students) == sorted(students)
    published = round_.publications.first()
    assert students.items() <= published.run.snapshot.rows["students"].items()
    assert published.run.allocation.placements == dict(
        published.outcomes.values_list("student__code", "project__code")
    )
    assert signed_in.get(round_.get_absolute_url()).status_code == 200


def test_deleting_survives_crashes(crashing, signed_in, full):
    Client().force_login(User.objects.get(name__contains="moe"))
    with crashing(1):
        delete_round(full)
    assert signed_in.get(full.get_absolute_url()).status_code == 404
    assert finish_despite_crashes(full.pk, crashing) > 5
    assert not Round.even_closed.exists()
    assert traces_of(*EVERYONE) == []
    assert list(Session.objects.values_list("pk", flat=True)) == [signed_in.session.session_key]


@pytest.mark.parametrize("who", ["ana", "dan"])
def test_an_erasure_that_stops_after_the_runs_can_be_done_again(crashing, in_gaps, full, who):
    before, address = results_without_names(full), f"{who}@example.org"
    with crashing(1 + full.snapshots.count()):
        erase(*find_subjects(full, address))
    assert "Snapshot.content" not in traces_of(who)
    with in_gaps(list):
        erase(*find_subjects(full, address))
    assert traces_of(who, MARKS[who]) == []
    assert results_without_names(full) == before


def test_only_its_coordinators_learn_why_a_round_is_away(crashing, round_, outsider, client):
    with crashing(1):
        anonymising.anonymise(round_)
    client.force_login(outsider)
    assert client.get(round_.get_absolute_url()).status_code == 404


def test_others_can_write_in_each_gap_and_a_job_under_way_is_left_alone(in_gaps, round_):
    seen = []

    def look():
        with closing(sqlite3.connect(connection.settings_dict["NAME"], 0)) as other:
            other.execute("BEGIN IMMEDIATE")
        seen.append(recovering.abandoned_rounds())

    with in_gaps(look):
        delete_round(round_)
    assert len(seen) > 5
    assert not any(seen)


def test_housekeeping_queues_an_abandoned_round(crashing, round_, monkeypatch):
    with crashing(1):
        delete_round(round_)
    monkeypatch.setattr(recovering, "enqueue", lambda _, pk: recovering.finish_closed_round(pk))
    housekeeping.do_duties()
    assert not Round.even_closed.exists()


def test_a_round_that_changes_while_the_plan_is_made_stays_open(in_gaps, round_, monkeypatch):
    def plan_too_late(round_):
        round_.revision -= 1
        return {}

    Round.objects.update(revision=F("revision") + 1)
    monkeypatch.setattr(anonymising, "_plan", plan_too_late)
    with in_gaps(list), pytest.raises(OperationalError, match="changed meanwhile"):
        anonymising.anonymise(round_)
    assert Round.objects.get().students.filter(code="S1")


def test_a_backup_taken_meanwhile_is_finished_on_either_database(transactional_db, round_):
    Round.objects.update(closed_for={"job": "anonymise", "plan": anonymising._plan(round_)})
    recovering.finish_closed_round(round_.pk)
    assert Round.objects.get().students.first().code == "student-1"
