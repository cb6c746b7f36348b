"""How long does each job on a large round keep other rounds from saving, on SQLite?
The whole job is the baseline: in one ordinary transaction, it would hold the lock for most of that.
"""

import argparse

from benchmarks.arguments import count
from benchmarks.report import Target, print_table, print_targets, seconds
from benchmarks.web.sites import site_with

_AIM_SECONDS = 2.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--students", type=count, default=20_000, help="20 or more")


def run(options: argparse.Namespace) -> bool:
    with site_with("embedded") as site:
        timings = site.ask("time_jobs", max(20, options.students), module="long_jobs")
    print_table(
        ["Job", "Whole job, CPU", "Longest hold, CPU", "Longest hold", "Another's longest wait"],
        [[name, *map(seconds, figures)] for name, *figures in timings],
    )
    name, _, cpu, clock, _ = max(timings, key=lambda timing: timing[2])
    longest = Target(
        what=f"The longest hold, with {options.students:,} students",
        measured=f"{name}: {seconds(cpu)} of CPU, {seconds(clock)} by the clock",
        aim=f"about {_AIM_SECONDS:.0f} s",
        aim_met=cpu <= _AIM_SECONDS,
    )
    return print_targets([longest])
