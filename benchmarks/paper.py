"""Rerun the five experiments of the paper's Section 7, and print them beside its values:
the approximation, and the smallest and largest stable allocations from the exact method.
"""

import argparse
from pathlib import Path

from benchmarks.arguments import add_time_limit, count, count_or_none
from benchmarks.cases import CACHE, families_of
from benchmarks.paper_plots import plot_sizes, plot_times
from benchmarks.paper_samples import Sample, take_sample
from benchmarks.paper_values import SCALABILITY, SCALABILITY_SAMPLE, SIZES
from benchmarks.report import Target, print_rows, print_targets, progress, seconds

_SIZE_EXPERIMENTS = ("SIZE", "TIES", "PREF")
_SCALABILITY_EXPERIMENTS = ("SCALS", "SCALP")
_TOLERANCE = 0.005


def add_arguments(parser: argparse.ArgumentParser) -> None:
    experiments = [*_SIZE_EXPERIMENTS, *_SCALABILITY_EXPERIMENTS]
    parser.add_argument(
        "--experiments", nargs="+", choices=experiments, default=experiments, help="which to run"
    )
    parser.add_argument(
        "--samples",
        type=count,
        default=300,
        help="instances of each SIZE, TIES and PREF family; with fewer, chance may miss the must",
    )
    parser.add_argument(
        "--large-samples", type=count, default=1, help="instances of each SCALS and SCALP family"
    )
    parser.add_argument(
        "--exact-samples",
        type=count_or_none,
        default=3,
        help="how many of each family's instances are also solved exactly; 0 for none",
    )
    add_time_limit(parser, 20)
    parser.add_argument(
        "--plots", type=Path, default=CACHE / "plots", metavar="FOLDER", help="for the SVG plots"
    )


def run(options: argparse.Namespace) -> bool:
    def sampled(experiments: tuple[str, ...], instances: int) -> dict[str, list[Sample]]:
        return {
            experiment: [
                take_sample(family, instances, options.exact_samples, options.time_limit)
                for family in families_of(experiment)
            ]
            for experiment in experiments
            if experiment in options.experiments
        }

    options.plots.mkdir(parents=True, exist_ok=True)
    met = True
    if by_experiment := sampled(_SIZE_EXPERIMENTS, options.samples):
        samples = [sample for each in by_experiment.values() for sample in each]
        print_rows([_size_row(sample) for sample in samples])
        met = print_targets([_agreement(samples)])
        plot_sizes(by_experiment, options.plots / "paper-sizes.svg")
    if by_experiment := sampled(_SCALABILITY_EXPERIMENTS, options.large_samples):
        print_rows([_scalability_row(sample) for each in by_experiment.values() for sample in each])
        plot_times(by_experiment, options.plots / "paper-times.svg")
    progress(f"The plots are in {options.plots}.")
    return met


def _difference(sample: Sample) -> float:
    return sample.approximation / SIZES[sample.family].approximation - 1


def _agreement(samples: list[Sample]) -> Target:
    furthest = max(samples, key=lambda sample: abs(_difference(sample)))
    return Target(
        what="The approximation's mean furthest from the paper's",
        measured=f"{_difference(furthest):+.2%} ({furthest.family})",
        must=f"within {_TOLERANCE:.1%}",
        must_met=abs(_difference(furthest)) <= _TOLERANCE,
    )


def _size_row(sample: Sample) -> dict[str, str]:
    paper = SIZES[sample.family]
    row = {
        "Case": sample.family,
        "Approximation (paper)": f"{sample.approximation:.1f} ({paper.approximation:.1f})",
        "Difference": f"{_difference(sample):+.2%}",
    }
    if exact := sample.exact:
        row |= {
            "Smallest (paper)": f"{exact.smallest_text} ({paper.smallest:.1f})",
            "Largest (paper)": f"{exact.largest_text} ({paper.largest:.1f})",
            "Approximation / largest (paper)": (
                f"{exact.approximation_over_largest:.1%} ({paper.approximation_over_largest:.1%})"
            ),
        }
    return row


def _scalability_row(sample: Sample) -> dict[str, str]:
    paper = SCALABILITY[sample.family]
    row = {
        "Case": sample.family,
        "Approximation": f"{sample.approximation:,.1f}",
        "Time (paper)": f"{seconds(sample.seconds)} ({seconds(paper.approximation_seconds)})",
    }
    if exact := sample.exact:

        def proved(here: int, there: int) -> str:
            return f"{here} of {exact.instances} ({there} of {SCALABILITY_SAMPLE})"

        row |= {
            "Smallest": exact.smallest_text,
            "Smallest proved (paper)": proved(exact.smallest_proved, paper.smallest_proved),
            "Largest": exact.largest_text,
            "Largest proved (paper)": proved(exact.largest_proved, paper.largest_proved),
        }
    return row
