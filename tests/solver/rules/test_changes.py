from dataclasses import replace
from random import Random

import pytest

from allocation.solver import (
    Extra,
    Instance,
    Lecturer,
    Options,
    Project,
    Rule,
    check,
    extra_capacity_gains,
    fill,
    fill_by_lottery,
    largest_unstable_size,
    repair,
    solve,
)
from tests.solver.rules.enumeration import Truth
from tests.solver.rules.rounds import for_each_rule_and_all, tiny_rounds

pytestmark = pytest.mark.slow


def repair_key(truth, earlier, outcome):
    allocation, (*first, passed_over) = truth.allocation(outcome), truth.rules_key(outcome)
    kept = [student for student, id_ in allocation.items() if id_ and earlier[student]]
    moved = sum(allocation[student] != earlier[student] for student in kept)
    return *first, -len(kept), moved, passed_over, *truth.goal_key(outcome, "choices")


@for_each_rule_and_all
def test_a_repair_keeps_the_most_and_moves_the_fewest(rules):
    random = Random(0)
    for instance in tiny_rounds(rules, 10):
        truth = Truth(instance)
        earlier = {
            id_: random.choice([None, "gone", *instance.projects]) for id_ in instance.students
        }
        result, feasible = repair(instance, earlier), truth.feasible()
        best = min(repair_key(truth, earlier, each) for each in feasible)
        assert (repair_key(truth, earlier, truth.outcome(result.allocation)), result.optimal) == (
            best,
            True,
        )
        most = max(truth.counts(each).total() for each in feasible)
        assert result.upper_bound >= largest_unstable_size(instance) == most


def held_in_part(rules):
    """Rounds with some of a feasible allocation held, and the same rounds with that pinned."""
    random = Random(0)
    for instance in tiny_rounds(rules, 10):
        outcome = random.choice(Truth(instance).feasible())
        held = {
            student: id_
            for members, id_ in outcome.items()
            if id_ and random.random() < 0.4
            for student in members
        }
        yield instance, held, replace(instance, pins=held | dict(instance.pins))


@for_each_rule_and_all
def test_filling_is_the_best_that_holds_everyone(rules):
    for instance, held, pinned in held_in_part(rules):
        truth = Truth(pinned)
        keys = {
            tuple(each.values()): truth.rules_key(each) + truth.goal_key(each, "choices")
            for each in truth.feasible()
        }
        found = truth.outcome(fill(instance, held).allocation)
        assert keys[tuple(found.values())] == min(keys.values())


@for_each_rule_and_all
def test_the_lottery_keeps_every_rule_and_places_the_most(rules):
    for instance, held, pinned in held_in_part(rules):
        open_ = list(instance.projects)[:2]
        drawn = fill_by_lottery(instance, held, dict.fromkeys(instance.students, open_))
        truth = Truth(replace(pinned, students=dict.fromkeys(instance.students, (open_,))))
        keys = [
            (truth.rules_key(each)[:2], -truth.counts(each).total(), each)
            for each in truth.feasible()
        ]
        best = min(key[:2] for key in keys)
        assert (*best, truth.outcome(drawn | dict(pinned.pins))) in keys


TEAM = Instance(
    {"a": [["p"], ["q"]], "b": [["p"], ["q"]], "c": [["q"], ["p"]], "late": []},
    {"p": Project("l", 3, minimum=2), "q": Project("m", 1)},
    {"l": Lecturer(3, most_projects=1), "m": Lecturer(1)},
)


def test_a_team_that_a_withdrawal_broke_is_filled_first_or_else_runs_short():
    assert fill(replace(TEAM, vetoes=[("b", "p")]), {"a": "p"}).allocation["c"] == "p"
    alone = replace(TEAM, vetoes=[("b", "p"), ("c", "p")])
    assert check(alone, fill(alone, {"a": "p"}).allocation).violations == (
        "Project p is below its minimum: 1 placed, 2 needed.",
    )


@pytest.mark.parametrize(("held", "partner"), [("p", "p"), ("q", None)])
def test_a_partner_who_is_not_held_joins_the_other_or_nobody(held, partner):
    instance = replace(TEAM, joint_applications=[["a", "b"]])
    assert fill(instance, {"a": held}).allocation["b"] == partner
    assert (
        fill_by_lottery(
            instance, {"a": held}, {"b": ["p", "q"], "c": ["p"], "late": ["p"]}, submitted=["b"]
        ).get("b")
        == partner
    )


def test_held_placements_may_break_a_load_and_most_projects():
    instance = replace(TEAM, lecturers={"l": Lecturer(1, most_projects=0), "m": Lecturer(1)})
    assert fill(instance, {"a": "p", "b": "p"}).allocation == {
        "a": "p",
        "b": "p",
        "c": "q",
        "late": None,
    }


def test_those_who_made_choices_go_first_and_lots_settle_the_rest():
    eligible = {"a": ["q"], "b": ["q"], "late": ["q"]}
    assert {next(iter(fill_by_lottery(TEAM, {}, eligible, seed))) for seed in range(8)} == {
        "a",
        "b",
    }


def test_every_single_extra_that_helps_is_found():
    helped = 0
    for instance in tiny_rounds(set(Rule), 12):
        options = Options(goal="size")
        before = solve(instance, options).placed
        extras = [Extra(project=id_) for id_ in instance.projects]
        extras += [Extra(lecturer=id_) for id_ in instance.lecturers]
        sizes = {extra: solve(extra.added_to(instance), options).placed for extra in extras}
        gains = extra_capacity_gains(instance, most=None).gains
        found = {gain.extra: gain.placed for gain in gains if gain.extra.is_single}
        assert found == {extra: size for extra, size in sizes.items() if size > before}
        helped += bool(found)
    assert helped
