import pytest

from allocation.solver import Rule
from benchmarks.solving import rules
from tests.solver.rules.rounds import tiny_rounds


@pytest.mark.parametrize(("least_share", "status"), [(0, 0), (1.1, 1)])
def test_the_contenders_are_checked_and_a_missed_must_fails(
    run_benchmark, monkeypatch, least_share, status
):
    instance = next(tiny_rounds(set(Rule), 1))
    monkeypatch.setattr(rules, "CASES", {"tiny": rules.Case(99, least_share)})
    monkeypatch.setattr(rules, "_instance", lambda name, data, seed: instance)
    printed = run_benchmark("rules --seeds 1")
    ours, whole, _ = printed.rows[:3]
    assert printed.status == status
    assert (ours["Contender"], ours["Blocking"]) == ("`improved`, 1 of 1 proved", "0")
    assert (whole["Contender"], whole["Placed"]) == ("whole program, proved", ours["Placed"])
