import pytest
from hypothesis import HealthCheck, settings

from accounts.models import User
from allocation.rounds.managing import create_round
from tests.cast import PASSWORD, SMALL_ROUND, stored_round

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        uses_database = item.get_closest_marker("django_db") or (
            {"db", "transactional_db", "browser"} & set(item.fixturenames)
        )
        if uses_database and not item.get_closest_marker("own_database"):
            item.add_marker("database")


def _account(email, name, **rights):
    user = User(email=email, name=name, **rights)
    user.set_password(PASSWORD)
    user.save()
    return user


@pytest.fixture
def coordinator(db):
    return _account("coordinator@example.org", "Test Coordinator", can_create_rounds=True)


@pytest.fixture
def outsider(db):
    """The administrator, who coordinates rounds too, but not this one."""
    rights = {"can_create_rounds": True, "is_administrator": True}
    return _account("outsider@example.org", "Test Outsider", **rights)


@pytest.fixture
def empty_round(coordinator):
    return create_round("Projects 2026/27", coordinator)


@pytest.fixture
def round_(coordinator):
    return stored_round(coordinator, SMALL_ROUND)


@pytest.fixture
def signed_in(client, coordinator):
    client.force_login(coordinator)
    return client
