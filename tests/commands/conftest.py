import pytest


@pytest.fixture(autouse=True)
def keep_the_tests_database_open(monkeypatch):
    """Django closes every connection after a command, which here would be other tests'."""
    monkeypatch.setattr("django.db.connections.close_all", lambda: None)
