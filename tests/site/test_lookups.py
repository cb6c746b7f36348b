from contextlib import closing
from datetime import timedelta

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import close_old_connections, connection
from django.utils import timezone

from allocation.models import Choice, Draft, Round
from allocation.site.lookups import fetched_together, rows_where
from allocation.site.statements import delete_where, insert, insert_one, update_where
from tests.full_round import full_round


def values(row):
    return [getattr(row, field.attname) for field in row._meta.concrete_fields]


def test_a_lookup_gives_what_the_orm_gives_for_every_model(coordinator):
    full_round(coordinator)
    for model in apps.get_app_config("allocation").get_models():
        for row in model.objects.all():
            assert list(map(values, rows_where(model, "id", row.pk, lock=True))) == [values(row)]
        assert rows_where(model, "id", 0) == []


def test_an_expired_session_opens_nothing(signed_in):
    assert signed_in.get("/").status_code == 200
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    assert signed_in.get("/").url.startswith("/accounts/login/")


def test_one_query_gives_what_a_lookup_for_each_model_gives(coordinator, django_assert_num_queries):
    full_round(coordinator)
    models = apps.get_app_config("allocation").get_models()
    firsts = filter(None, (each.objects.first() for each in models))
    lookups = [(type(row), "id", row.pk) for row in firsts]
    lookups += [(Choice, "student_id", Choice.objects.first().student_id), (Round, "id", 0)]
    expected = [list(map(values, rows_where(*each))) for each in lookups]
    for _ in range(4):  # PostgreSQL prepares it on the way
        with django_assert_num_queries(1), fetched_together(*lookups):
            assert [list(map(values, rows_where(*each))) for each in lookups] == expected
    with django_assert_num_queries(1):
        rows_where(*lookups[0])


def test_the_quick_writes_store_what_the_orm_reads(round_):
    first, second = round_.students.all()[:2]
    draft, now = Draft(student=first, tiers=[[1, 2]]), timezone.now()
    assert [insert_one(draft, ignore_conflicts=True) for _ in range(2)] == [True, False]
    insert([Draft(student=second, tiers=["100%s"])])
    earlier = {"student_id": first.pk, "saved_at__lt": now}
    assert update_where(Draft, earlier, tiers=[]) == 0
    assert update_where(Draft, {"student_id": first.pk}, tiers=[[3]], saved_at=now) == 1
    assert Draft.objects.get(student=first, saved_at=now).tiers == [[3]]
    delete_where(Draft, "student_id", first.pk)
    assert Draft.objects.get().tiers == ["100%s"]


def test_a_key_too_large_for_the_database_is_nobody_s(signed_in):
    assert signed_in.get(f"/student/{10**30}/").status_code == 404


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no connection to lose")
def test_a_connection_that_the_server_has_just_ended_is_replaced(transactional_db):
    connection.close()
    assert rows_where(Round, "id", 1) == []
    with closing(connection.copy()) as other, other.cursor() as cursor:
        process = connection.connection.info.backend_pid
        cursor.execute("SELECT pg_terminate_backend(%s, 60000)", [process])
    close_old_connections()  # as each request does
    assert rows_where(Round, "id", 1) == []
