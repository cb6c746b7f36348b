"""Placewell beside baselines and peers, on the same instances, all aiming to place the most.
Placewell's checker judges every answer. algmatch runs only where there are no ties.
"""

import argparse
from collections.abc import Collection
from statistics import fmean

from allocation.solver import Goal
from benchmarks.arguments import add_cases, add_seeds, add_time_limit
from benchmarks.baselines.rankings import is_strict
from benchmarks.cases import load_cases
from benchmarks.contenders import CONTENDERS, Outcome, contend
from benchmarks.report import Target, print_table, print_targets, progress, seconds

_HEADINGS = ["Case", "Contender", "Placed", "Stable", "Blocking pairs", "Proved", "Capped", "Time"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_cases(parser, ["TIES1", "SIZE3", "TIES11"])
    parser.add_argument(
        "--contenders",
        nargs="+",
        choices=CONTENDERS,
        default=list(CONTENDERS),
        metavar="NAME",
        help="who takes part",
    )
    add_seeds(parser, 3)
    add_time_limit(parser, 30)


def run(options: argparse.Namespace) -> bool:
    rows, claims, refuted = [], 0, 0
    for case, instance_for in load_cases(options.cases, options.data).items():
        progress(case)
        outcomes: dict[str, list[Outcome]] = {}
        for seed in range(options.seeds):
            instance = instance_for(seed)
            turn = {
                name: contend(name, instance, Goal.SIZE, seed, options.time_limit)
                for name in options.contenders
                if name != "algmatch" or is_strict(instance)
            }
            for name, outcome in turn.items():
                outcomes.setdefault(name, []).append(outcome)
            claims += sum(outcome.proved for outcome in turn.values())
            refuted += refuted_proofs(turn.values())
        rows += [[case, f"`{name}`", *_summary(each)] for name, each in outcomes.items()]
    print_table(_HEADINGS, rows)
    agreement = Target(
        what="Proofs of the largest size that the checker or another contender refutes",
        measured=f"{refuted} of {claims}",
        must="none",
        must_met=not refuted,
    )
    return not claims or print_targets([agreement])


def refuted_proofs(outcomes: Collection[Outcome]) -> int:
    """How many "largest" allocations of one instance are unstable, or smaller than another's."""
    stable = [each.answer for each in outcomes if each.answer and not each.answer.blocking_pairs]
    largest = max((answer.placed for answer in stable), default=0)
    return sum(
        each.answer.blocking_pairs > 0 or each.answer.placed < largest
        for each in outcomes
        if each.proved and each.answer
    )


def _summary(outcomes: list[Outcome]) -> list[object]:
    answers = [outcome.answer for outcome in outcomes if outcome.answer]
    capped = sum(outcome.capped for outcome in outcomes)
    # A mean over only some of the instances could not be compared with the other rows.
    complete = len(answers) == len(outcomes)
    return [
        f"{fmean(answer.placed for answer in answers):,.1f}" if complete else "",
        f"{sum(not answer.blocking_pairs for answer in answers)} of {len(answers)}",
        f"{fmean(answer.blocking_pairs for answer in answers):.1f}" if answers else "",
        sum(outcome.proved for outcome in outcomes),
        capped,
        ("at least " if capped else "") + seconds(fmean(each.seconds for each in outcomes)),
    ]
