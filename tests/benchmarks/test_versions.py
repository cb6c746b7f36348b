"""Today's code stands in for version 0.1, which a shallow clone lacks."""

from allocation.solver import Family, Options, generate, solve
from benchmarks.baselines.release import TODAY
from benchmarks.solving import default_method, parts
from benchmarks.solving.versions import Solved, solve_in

VERSIONS = {"0.1": TODAY, "Today": TODAY}


def test_another_process_solves_the_same_round():
    instance, options = generate(Family.of_size(60)), Options(seed=3)
    here = solve(instance, options)
    assert solve_in(TODAY, instance, options)[:3] == (
        here.placed,
        here.choice_sum,
        here.upper_bound,
    )


def test_a_quicker_but_worse_result_misses_the_aim(run_benchmark, monkeypatch):
    answers = iter([Solved(9, 12, 9, True, 9, 9), Solved(9, 13, 9, False, 1, 1)])
    monkeypatch.setattr(default_method, "_CASES", {"tiny": (Family.of_size(10), 1)})
    monkeypatch.setattr(default_method, "versions", lambda: VERSIONS)
    monkeypatch.setattr(default_method, "solve_in", lambda *_: next(answers))
    printed = run_benchmark("default-method")
    assert "missed" in printed.column("Aim")[0]
    assert printed.column("Measured")[0].startswith("0.11")


def test_unproved_parts_miss_the_must(run_benchmark, monkeypatch):
    monkeypatch.setattr(parts, "versions", lambda: VERSIONS)
    monkeypatch.setattr(parts, "solve_in", lambda *_: Solved(9, 12, 9, False, 1, 1))
    assert run_benchmark("parts --rounds 3").status == 1
