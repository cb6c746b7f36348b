import pytest

from allocation.solver import BlockingPair, check
from tests.solver.paper import allocation, build


@pytest.mark.parametrize(
    ("instance", "placed", "pair"),
    [
        (build(["1"], [(1, 1)], [(1, "")]), "-", ("1", "1", "3a")),
        (build(["1 2"], [(1, 1), (1, 1)], [(1, "")]), "2", ("1", "1", "3bi")),
        (build(["1", "2"], [(1, 1), (1, 1)], [(1, "1 2")]), "- 2", ("1", "1", "3bii")),
        (build(["1", "1"], [(1, 1)], [(2, "1 2")]), "- 1", ("1", "1", "3c")),
        (build(["1", "1"], [(1, 1)], [(2, "1")]), "- 1", ("1", "1", "3c")),
    ],
)
def test_each_type_of_blocking_pair_is_named(instance, placed, pair):
    assert check(instance, allocation(placed)).blocking_pairs == (BlockingPair(*pair),)


@pytest.mark.parametrize(("places", "load"), [(0, 1), (1, 0)])
def test_capacity_zero_does_not_block(places, load):
    assert check(build(["1"], [(1, places)], [(load, "1")]), {}).stable


def test_what_is_not_a_matching_is_reported():
    instance = build(["1", "1", "1", "1"], [(1, 1), (1, 1)], [(2, "")])
    verdict = check(instance, allocation("1 1 2 9 1"))
    assert not verdict.stable
    assert verdict.violations == (
        "Student 3 did not choose project 2.",
        "There is no project 9.",
        "There is no student 5.",
        "Project 1 is over its places: 2 placed, 1 allowed.",
        "Lecturer 1 is over their load: 3 placed, 2 allowed.",
    )
