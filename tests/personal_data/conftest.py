import pytest

from tests.full_round import full_round


@pytest.fixture
def full(coordinator):
    return full_round(coordinator)
