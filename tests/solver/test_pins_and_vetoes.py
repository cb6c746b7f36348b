from dataclasses import replace

import pytest

from allocation.solver import BlockingPair, InstanceError, check, solve
from tests.solver.paper import allocation, build

# Both want project 1, whose lecturer prefers student 1. Nobody chose project 3.
RIVALS = build(["1 2", "1 2"], [(1, 1), (2, 1), (2, 2)], [(1, "1 2"), (1, "")])


def test_a_veto_leaves_the_choice_numbers_as_they_were_listed():
    result = solve(replace(RIVALS, vetoes=[("1", "1")]))
    assert (result.allocation, result.choice_sum) == (allocation("2 1"), 3)


def test_a_pin_on_a_project_not_chosen_uses_up_load_and_adds_no_choice_number():
    result = solve(replace(RIVALS, pins={"2": "3"}))
    assert (result.allocation, result.choice_sum) == (allocation("1 3"), 1)
    assert (result.placed, result.upper_bound) == (2, 2)


@pytest.mark.parametrize("pins", [{"2": "1"}, {"1": "2"}])
def test_a_pair_that_blocks_only_because_of_a_pin_is_listed_apart(pins):
    verdict = check(replace(RIVALS, pins=pins), allocation("2 1"))
    assert (verdict.stable, verdict.pin_pairs) == (True, (BlockingPair("1", "1", "3c"),))


def test_a_broken_pin_and_a_used_veto_are_violations():
    verdict = check(replace(RIVALS, pins={"2": "1"}, vetoes=[("1", "1")]), allocation("1 2"))
    assert verdict.violations == (
        "Student 1 is vetoed from project 1.",
        "Student 2 is pinned to project 1, but is not placed there.",
    )


@pytest.mark.parametrize(
    ("exceptions", "message"),
    [
        ({"pins": {"1": "1", "2": "1"}}, "Project 1 has 2 pinned, but its number of places is 1"),
        ({"pins": {"1": "2", "2": "3"}}, "Lecturer 2 has 2 pinned, but their load is 1"),
        ({"pins": {"1": "1"}, "vetoes": [["1", "1"]]}, "both pinned to and vetoed"),
        ({"pins": {"9": "1"}}, "pin names the unknown student 9"),
        ({"vetoes": [("1", "9")]}, "veto names the unknown project 9"),
    ],
)
def test_contradictory_exceptions_are_refused(exceptions, message):
    with pytest.raises(InstanceError, match=message):
        replace(RIVALS, **exceptions)
