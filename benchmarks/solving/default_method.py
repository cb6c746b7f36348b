"""Does the default method take a third of version 0.1's time, and do no worse on any seed: as
many placed, then as low a choice sum? Times are those of `solve` alone.
"""

import argparse

from allocation.solver import FAMILIES, Family, Options, generate
from benchmarks.arguments import add_families
from benchmarks.baselines.release import versions
from benchmarks.report import Target, print_rows, print_targets, progress, seconds
from benchmarks.solving.versions import Solved, solve_in

_GRADED = Family.of_size(
    1000,
    projects=900,
    lecturers=250,
    total_places=1350,
    total_load=1100,
    min_choices=6,
    max_choices=6,
    student_ties=0.15,
    lecturer_ties=0.6,
)
# Each with its number of seeds. The first two are what `placewell generate` makes.
_CASES = {
    "3000": (Family.of_size(3000), 5),
    "30000": (Family.of_size(30_000), 2),
    "graded-1000": (_GRADED, 3),
    "SCALS1": (FAMILIES["SCALS1"], 2),
}
_AIM = 1 / 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_families(parser, list(_CASES))


def run(options: argparse.Namespace) -> bool:
    rows, targets = [], []
    for name in options.families:
        family, seeds = _CASES[name]
        runs = []
        for seed in range(seeds):
            progress(f"{name}, seed {seed}")
            instance = generate(family, seed=seed)
            both = {
                version: solve_in(code, instance, Options(seed=seed))
                for version, code in versions().items()
            }
            rows.append({"Case": name, "Seed": seed} | {v: _cell(x) for v, x in both.items()})
            runs.append(tuple(both.values()))
        before, now = (sum(each.cpu_seconds for each in own) for own in zip(*runs, strict=True))
        no_worse = sum(_key(new) <= _key(old) for old, new in runs)
        targets.append(
            Target(
                what=f"{name}: time over 0.1's",
                measured=f"{now / before:.2f} ({seconds(now / seeds)} against "
                f"{seconds(before / seeds)}), no worse on {no_worse} of {seeds}",
                aim="a third, and no worse",
                aim_met=now <= _AIM * before and no_worse == seeds,
            )
        )
    print_rows(rows)
    return print_targets(targets)


def _key(solved: Solved) -> tuple[int, int]:
    return -solved.placed, solved.choice_sum


def _cell(solved: Solved) -> str:
    proved = ", proved" if solved.optimal else ""
    return f"{solved.placed:,}; {solved.choice_sum:,}{proved}, in {seconds(solved.cpu_seconds)}"
