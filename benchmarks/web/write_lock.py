"""How long does each job on a large round keep other rounds from saving, on SQLite?
The whole job is the baseline: in one ordinary transaction, it would hold the lock for most of that.
Meanwhile a student of another round submits a list several times a second, and each save is timed.
"""

import argparse

from benchmarks.arguments import count
from benchmarks.report import Target, print_table, print_targets, seconds
from benchmarks.web.sites import site_with

_STUDENTS = 20_000
_MOST_WAIT_SECONDS = 2.0
_AIM_SECONDS = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--students", type=count, default=_STUDENTS, help="20 or more")


def run(options: argparse.Namespace) -> bool:
    with site_with("embedded") as site:
        timings = site.ask("time_jobs", max(20, options.students), module="long_jobs")
    print_table(
        ["Job", "Whole job, CPU", "Longest hold, CPU", "Longest hold", "Another's slowest save"],
        [[name, *map(seconds, figures)] for name, *figures in timings],
    )
    name, _, cpu, clock, _ = max(timings, key=lambda timing: timing[2])
    longest = Target(
        what=f"The longest hold, with {options.students:,} students",
        measured=f"{name}: {seconds(cpu)} of CPU, {seconds(clock)} by the clock",
        aim=f"{_AIM_SECONDS:.0f} s of CPU",
        aim_met=cpu <= _AIM_SECONDS,
    )
    name, *_, wait = max(timings, key=lambda timing: timing[4])
    slowest = Target(
        what="The slowest save in another round",
        measured=f"{name}: {seconds(wait)} by the clock",
        must=f"{_MOST_WAIT_SECONDS:.0f} s" if options.students == _STUDENTS else "",
        must_met=wait <= _MOST_WAIT_SECONDS or options.students != _STUDENTS,
    )
    return print_targets([slowest, longest])
