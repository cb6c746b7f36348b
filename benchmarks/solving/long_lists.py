"""Does `exact` prove the largest size when 500 students list 25 to 150 projects each?"""

import argparse

from allocation.solver import FAMILIES, Goal, Method, generate
from benchmarks.arguments import add_families, add_seeds, add_time_limit
from benchmarks.cases import families_of
from benchmarks.contenders import run_placewell
from benchmarks.paper.values import SCALABILITY, SCALABILITY_SAMPLE
from benchmarks.report import Target, print_rows, print_targets, progress, seconds, span

_AIM_SECONDS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_families(parser, families_of("SCALP"))
    add_seeds(parser, SCALABILITY_SAMPLE)
    add_time_limit(parser, 60)


def run(options: argparse.Namespace) -> bool:
    rows, every_run = [], []
    for name in options.families:
        progress(name)
        family = FAMILIES[name]
        runs = [
            run_placewell(
                generate(family, seed=seed), Method.EXACT, Goal.SIZE, seed, options.time_limit
            )
            for seed in range(options.seeds)
        ]
        every_run += runs
        rows.append(
            {
                "Case": name,
                "Choices each": family.max_choices,
                "Placed": span(result.placed for result, _ in runs),
                "Proved": f"{sum(result.size_proved for result, _ in runs)} of {len(runs)}",
                "Slowest": seconds(max(time for _, time in runs)),
                "The paper proved, in 30 minutes each": (
                    f"{SCALABILITY[name].largest_proved} of {SCALABILITY_SAMPLE}"
                ),
            }
        )
    print_rows(rows)
    proved = [result.size_proved for result, _ in every_run]
    slowest = max(time for _, time in every_run)
    return print_targets(
        [
            Target(
                what="Largest size proved",
                measured=f"{sum(proved)} of {len(proved)}, slowest {seconds(slowest)}",
                must="all",
                must_met=all(proved),
                aim=f"each in {_AIM_SECONDS} s",
                aim_met=all(proved) and slowest <= _AIM_SECONDS,
            )
        ]
    )
