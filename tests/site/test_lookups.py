from datetime import timedelta

from django.apps import apps
from django.contrib.sessions.models import Session
from django.utils import timezone

from allocation.site.lookups import rows_where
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
