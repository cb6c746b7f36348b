"""Each part of the search on its own, against enumeration.

On tiny instances the flows settle nearly everything, so `solve` alone would leave these untried.
"""

import math
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from allocation.solver import Goal, _model
from allocation.solver._approximation import find_matching
from allocation.solver._clock import Work
from allocation.solver._cutoffs import Cutoffs
from allocation.solver._incumbent import Incumbent
from allocation.solver._level import Level
from allocation.solver._level_program import LevelProgram
from allocation.solver._network import Limits, best_matching
from allocation.solver._objectives import Objective, objectives_for
from allocation.solver._pairs import number_by_lottery
from allocation.solver._reduction import Prospects, reduced
from allocation.solver._tie_breaking import matching_favouring
from tests.solver.enumeration import (
    goal_key,
    instances,
    matchings,
    stable_matchings,
    tangled_instances,
)

goals = st.sampled_from(Goal)
generators = st.integers(0, 1000).map(np.random.default_rng)
# By how many sets of pairs may be tried: no teams, some, or teams for every block.
formulations = pytest.mark.parametrize("sets", [0, 20, 10**6], ids=["cutoffs", "mixed", "teams"])


def named(instance, pairs, matching):
    return dict.fromkeys(instance.students) | pairs.allocation(matching) | dict(instance.pins)


def numbered(pairs, allocation):
    return pairs.matching_on(pairs.projects_named(allocation))


def model_of(pairs, sets):
    with patch.multiple(_model, _SETS_TRIED=sets, _SETS_TRIED_FOR_EACH_PAIR=0):
        return _model.StabilityModel(pairs, with_steps=True, deadline=math.inf)


def only_pairs_of(pairs, instance):
    """The instance with every other pair vetoed."""
    kept = {
        (pairs.student_ids[student], pairs.project_ids[project])
        for student, project in zip(pairs.student, pairs.project, strict=True)
    }
    everything = {(student, id_) for student in instance.students for id_ in instance.projects}
    return replace(instance, vetoes=everything - kept - set(instance.pins.items()))


@settings(max_examples=400)
@given(instances())
def test_the_reduction_keeps_exactly_the_same_stable_matchings(instance):
    pairs = reduced(number_by_lottery(instance, 0))
    stable = stable_matchings(instance)
    assert stable_matchings(only_pairs_of(pairs, instance)) == stable
    for student in np.flatnonzero(Prospects(pairs).always_placed):
        assert all(matching[pairs.student_ids[student]] for matching in stable)


@given(instances(), goals)
def test_the_flow_finds_the_best_matching_when_stability_is_ignored(instance, goal):
    pairs, key = number_by_lottery(instance, 0), partial(goal_key, instance, goal)
    best = best_matching(
        pairs, objectives_for(goal, pairs), Limits.none(pairs), find_matching(pairs)
    )
    assert key(named(instance, pairs, best)) == min(map(key, matchings(instance)))


@settings(max_examples=60)
@given(instances(most_students=5))
def test_cutoffs_tell_the_stable_matchings_from_the_others(instance):
    pairs = number_by_lottery(instance, 0)
    passed = [each for each in matchings(instance) if Cutoffs(pairs, numbered(pairs, each)).stable]
    assert passed == stable_matchings(instance)


@given(tangled_instances(), generators)
def test_any_flow_within_cutoffs_and_any_tie_breaking_is_stable(instance, random):
    pairs, stable = number_by_lottery(instance, 0), stable_matchings(instance)
    matching = matching_favouring(pairs, random.random(len(pairs)).round(1))
    assert named(instance, pairs, matching) in stable
    for step in range(4):
        costs = random.integers(-50, 50, len(pairs))
        objective = Objective(lambda pairs, which, costs=costs: costs[which])
        cutoffs, before = Cutoffs(pairs, matching), objective.value(pairs, matching)
        limits = cutoffs.drawn(random) if step else cutoffs.loosest()
        matching = best_matching(pairs, [objective], limits, matching)
        assert named(instance, pairs, matching) in stable
        assert objective.value(pairs, matching) <= before


@formulations
@settings(max_examples=60)
@given(tangled_instances(), st.booleans())
def test_every_stable_matching_is_a_solution_of_the_model(sets, instance, reduce):
    pairs = number_by_lottery(instance, 0)
    pairs = reduced(pairs) if reduce else pairs
    model = model_of(pairs, sets)
    program = model.program
    for allocation in stable_matchings(instance):
        values = model.columns_for(numbered(pairs, allocation))
        rows = program.matrix @ values
        assert np.all((program.low <= rows) & (rows <= program.high))
        assert np.all(values <= program.most)
        assert named(instance, pairs, model.matching_in(values)) == allocation


@formulations
@pytest.mark.parametrize("searcher", ["branch", "finish"])
@settings(max_examples=70)
@given(tangled_instances(), goals, st.booleans())
def test_either_integer_search_proves_each_goal_from_the_worst_start(
    sets, searcher, instance, goal, reduce
):
    pairs, stable = number_by_lottery(instance, 0), stable_matchings(instance)
    pairs = reduced(pairs) if reduce else pairs
    key, model = partial(goal_key, instance, goal), model_of(pairs, sets)
    worst = numbered(pairs, max(stable, key=key))
    incumbent = Incumbent(instance, pairs, objectives_for(goal, pairs), worst, None)
    best = incumbent.values_of(numbered(pairs, min(stable, key=key)))
    for number in range(len(best)):
        level = Level(incumbent, number, incumbent.matching, Work(math.inf), seed=0)
        if not level.is_proved:
            program = LevelProgram(level, model)
            program.branch(math.inf) if searcher == "branch" else program.finish()
        assert incumbent.values[number] == incumbent.floor(number) == best[number]
    assert incumbent.result().allocation in stable


@formulations
@settings(max_examples=40)
@given(tangled_instances(), goals)
def test_the_relaxation_and_its_neighbourhoods_claim_nothing_untrue(sets, instance, goal):
    pairs, stable = reduced(number_by_lottery(instance, 0)), stable_matchings(instance)
    key, model = partial(goal_key, instance, goal), model_of(pairs, sets)
    worst = numbered(pairs, max(stable, key=key))
    incumbent = Incumbent(instance, pairs, objectives_for(goal, pairs), worst, None)
    every = [incumbent.values_of(numbered(pairs, each)) for each in stable]
    for number in range(len(incumbent.objectives)):
        level = Level(incumbent, number, incumbent.matching, Work(math.inf), seed=0)
        if model.pair_columns:
            program = LevelProgram(level, model)
            program.relax(math.inf)
            program.search_neighbourhoods(level.work.done + 20_000)
        earlier = incumbent.values[:number]
        assert incumbent.floor(number) <= min(
            values[number] for values in every if values[:number] == earlier
        )
    assert incumbent.result().allocation in stable
