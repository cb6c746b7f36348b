"""What a tool for strict lists makes its user do: break every tie at random, then solve."""

from random import Random

from allocation.solver import Allocation, Instance, Lecturer, Tiers, approximate
from benchmarks.baselines.rankings import fully_ranked


def break_ties(instance: Instance, seed: int) -> Instance:
    random = Random(seed)

    def strict(tiers: Tiers) -> Tiers:
        return [[member] for tier in tiers for member in random.sample(tier, len(tier))]

    return Instance(
        {id_: strict(choices) for id_, choices in instance.students.items()},
        instance.projects,
        {
            id_: Lecturer(lecturer.load, strict(lecturer.ranking))
            for id_, lecturer in fully_ranked(instance).lecturers.items()
        },
    )


def allocate_with_broken_ties(instance: Instance, seed: int) -> Allocation:
    # Without ties all stable matchings place the same students, so any algorithm will do.
    return approximate(break_ties(instance, seed), order=list(instance.students))
