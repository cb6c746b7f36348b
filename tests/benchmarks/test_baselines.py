from hypothesis import given, settings

from allocation.solver import FAMILIES, Goal, check, generate
from benchmarks.baselines.paper_ip import solve_paper_ip
from benchmarks.baselines.rankings import fully_ranked, is_strict
from benchmarks.baselines.tie_breaking import allocate_with_broken_ties, break_ties
from tests.benchmarks.instances import plain_instances
from tests.solver.enumeration import choice_sum, size, stable_matchings
from tests.solver.paper import I1, I3


@given(plain_instances())
def test_ranking_everyone_keeps_the_stable_matchings(instance):
    assert stable_matchings(fully_ranked(instance)) == stable_matchings(instance)


@given(plain_instances())
def test_breaking_ties_leaves_none_and_gives_a_stable_matching(instance):
    assert is_strict(break_ties(instance, seed=0))
    assert check(instance, allocate_with_broken_ties(instance, seed=0)).stable


def test_the_seed_decides_how_ties_break():
    assert not is_strict(I1)
    assert break_ties(I3, seed=1) == break_ties(I3, seed=1)
    assert {size(allocate_with_broken_ties(I1, seed)) for seed in range(40)} == {2, 3, 4}


@settings(max_examples=60)
@given(plain_instances())
def test_the_papers_model_agrees_with_enumeration(instance):
    stable = stable_matchings(instance)
    values = {
        Goal.SIZE: lambda matching: -size(matching),
        Goal.MIN_SIZE: size,
        Goal.CHOICES: lambda matching: (-size(matching), choice_sum(instance, matching)),
    }
    for goal, value in values.items():
        found, proved = solve_paper_ip(instance, goal, cap=60)
        assert proved
        assert dict.fromkeys(instance.students) | found in stable
        assert value(found) == min(map(value, stable))


def test_the_papers_model_claims_no_proof_when_stopped():
    assert solve_paper_ip(generate(FAMILIES["SIZE1"]), Goal.SIZE, cap=1e-9) == (None, False)
