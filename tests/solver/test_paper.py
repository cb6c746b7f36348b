import pytest

from allocation.solver import BlockingPair, Options, approximate, check, solve
from tests.solver.enumeration import size, stable_matchings
from tests.solver.paper import I0, I1, I2, I3, I5, allocation


def in_id_order(instance):
    return approximate(instance, order=list(instance.students))


def test_i0_has_a_pair_that_blocks_through_the_lecturers_load():
    assert check(I0, allocation("1 3")).blocking_pairs == (BlockingPair("2", "2", "3bii"),)
    assert stable_matchings(I0) == [allocation("- 2")]
    assert in_id_order(I0) == allocation("- 2")


@pytest.mark.parametrize("instance", [I1, I2], ids=["I1", "I2"])
def test_stable_matchings_can_differ_in_size_by_half(instance):
    assert check(instance, allocation("- 4 - 3")).stable
    assert solve(instance, Options(method="exact", goal="min-size")).placed == 2
    assert solve(instance, Options(method="exact")).allocation == allocation("3 1 3 2")
    assert size(in_id_order(instance)) >= 3


def test_i3_ends_as_the_printed_trace_does():
    assert in_id_order(I3) == allocation("3 2 8 - 3 1 6 - 5 12 9 11")


@pytest.mark.parametrize(("goal", "placed"), [("size", 10), ("min-size", 8)])
def test_i3_ranges_from_eight_to_ten(goal, placed):
    result = solve(I3, Options(method="exact", goal=goal))
    assert (result.placed, result.optimal) == (placed, True)


def test_i5_shows_that_two_thirds_is_tight():
    assert in_id_order(I5) == allocation("3 - 2")
    assert solve(I5, Options(method="exact")).allocation == allocation("2 3 1")
