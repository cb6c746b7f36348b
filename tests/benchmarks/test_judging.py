"""A benchmark must not flatter: wrong answers and unfinished searches count against it."""

import pytest

from allocation.solver import Goal
from benchmarks import race as racing
from benchmarks.contenders import Answer, Outcome, judge
from benchmarks.race import Race, race, speed_up
from benchmarks.report import BenchmarkError
from benchmarks.solving.compare import refuted_proofs
from tests.solver.paper import I0, I1, allocation


def outcome(seconds=1, *, placed=10, choice_sum=20, blocking_pairs=0, proved=True):
    answer = Answer(placed=placed, choice_sum=choice_sum, blocking_pairs=blocking_pairs)
    return Outcome(answer=answer, seconds=seconds, proved=proved, capped=not proved)


def test_an_answer_is_counted_afresh():
    assert judge("x", I0, allocation("1 3")) == Answer(placed=2, choice_sum=3, blocking_pairs=1)


def test_an_answer_over_capacity_stops_the_benchmark():
    with pytest.raises(BenchmarkError, match="The answer of x is no matching"):
        judge("x", I0, allocation("1 2"))


@pytest.mark.parametrize(
    ("other", "refuted"),
    [
        (outcome(), 0),
        (outcome(placed=9, proved=False), 0),
        (outcome(placed=11, blocking_pairs=1, proved=False), 0),
        (outcome(placed=11, proved=False), 1),
        (outcome(placed=9), 1),
        (outcome(blocking_pairs=1), 1),
    ],
)
def test_a_proof_is_refuted_by_a_blocking_pair_or_a_larger_stable_allocation(other, refuted):
    assert refuted_proofs([outcome(), other]) == refuted


@pytest.mark.parametrize(
    ("exact", "rival", "expected"),
    [
        (outcome(3), outcome(370), ("100.0 times", True, True)),
        (outcome(3), outcome(50), ("20.0 times", True, False)),
        (outcome(3), outcome(46), ("19.0 times", False, False)),
        (outcome(3), outcome(90, proved=False), ("at least 30.0 times", True, False)),
        (outcome(3, proved=False), outcome(900), ("`exact` left 1 of 2 unproved", False, False)),
    ],
)
def test_speed_is_the_ratio_of_total_times_to_a_proof(exact, rival, expected):
    races = [Race(exact=outcome(1), rival=outcome(30)), Race(exact=exact, rival=rival)]
    target = speed_up("", races, must=20, aim=100)
    assert (target.measured, target.must_met, target.aim_met) == expected


@pytest.mark.parametrize(
    ("goal", "wrong"),
    [
        (Goal.SIZE, outcome(placed=11)),
        (Goal.SIZE, outcome(blocking_pairs=1)),
        (Goal.CHOICES, outcome(choice_sum=19)),
    ],
)
def test_proofs_that_disagree_void_the_race(monkeypatch, goal, wrong):
    monkeypatch.setattr(racing, "contend", lambda name, *_: wrong if name == "x" else outcome())
    with pytest.raises(BenchmarkError, match="One of them is wrong"):
        race("x", I1, goal, seed=0, cap=60)
