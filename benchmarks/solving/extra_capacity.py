"""How long does "What would place more students?" take on rounds of 300 students?"""

import argparse
from functools import partial

from allocation.solver import Goal, Method, Options, extra_capacity_gains
from benchmarks.arguments import add_cases, add_seeds
from benchmarks.cases import load_cases
from benchmarks.contenders import warm_up
from benchmarks.measuring import timed
from benchmarks.report import Target, print_rows, print_targets, progress, seconds, span

_AIM_SECONDS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cases(parser, ["SIZE3", "TIES6", "PREF3"])
    add_seeds(parser, 3)


def run(options: argparse.Namespace) -> bool:
    rows, times = [], []
    warm_up(Method.IMPROVED)
    for case, instance_for in load_cases(options.cases, options.data).items():
        progress(case)
        runs = [
            timed(
                partial(
                    extra_capacity_gains, instance_for(seed), Options(goal=Goal.SIZE, seed=seed)
                )
            )
            for seed in range(options.seeds)
        ]
        times.append(max(time for _, time in runs))
        rows.append(
            {
                "Case": case,
                "Candidates": span(found.candidates for found, _ in runs),
                "Tried": span(found.tried for found, _ in runs),
                "Gains confirmed": span(len(found.gains) for found, _ in runs),
                "Slowest": seconds(times[-1]),
            }
        )
    print_rows(rows)
    return print_targets(
        [
            Target(
                what="Slowest search",
                measured=seconds(max(times)),
                aim=f"{_AIM_SECONDS} s",
                aim_met=max(times) <= _AIM_SECONDS,
            )
        ]
    )
