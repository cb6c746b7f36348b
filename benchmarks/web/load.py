"""Deadline night, on loopback: every student signs in by their link, edits their list and submits
it within a minute, while an exact run is going. Version 0.1 meets the same rush. The server's CPU
time covers the web server, the worker, PostgreSQL and Redis, but not the solver.
"""

import argparse
import os
from dataclasses import replace

from benchmarks.arguments import count, duration
from benchmarks.baselines.release import TODAY, first_release
from benchmarks.report import Target, print_rows, print_table, print_targets, progress
from benchmarks.web.night import Night, Rush, night_of, percentile, times_of
from benchmarks.web.sites import SET_UPS

_AIM_SECONDS = 0.3
_MOST_CPU = 0.5  # of version 0.1's
_GRACE_SECONDS = 5
_MOST_DOUBLINGS = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--students", type=count, default=1000, help="who come in the rush")
    parser.add_argument("--seconds", type=duration, default=60, help="that the rush is to take")
    parser.add_argument("--edits", type=count, default=3, help="drafts that each student saves")
    parser.add_argument(
        "--set-ups", nargs="+", choices=SET_UPS, default=list(SET_UPS), help="to run"
    )
    parser.add_argument(
        "--mail", nargs="*", choices=SET_UPS, default=["postgresql"], help="that mail receipts"
    )
    parser.add_argument("--today-only", action="store_true", help="leave out version 0.1")
    parser.add_argument(
        "--largest",
        type=count,
        metavar="STEP",
        help="instead, find the largest rush that holds, to within STEP students, "
        "by doubling --students and then halving the gap",
    )


def run(options: argparse.Namespace) -> bool:
    rushes = {
        SET_UPS[each]: Rush(
            each, options.students, options.seconds, options.edits, each in options.mail
        )
        for each in options.set_ups
    }
    if options.largest:
        return print_targets([_largest(*each, options.largest) for each in rushes.items()])
    summaries, steps, targets = [], [], []
    for name, rush in rushes.items():
        earlier = None
        if not options.today_only:
            progress(f"{name}, version 0.1")
            earlier = night_of(rush, first_release())
            summaries.append({"Set-up": name, "Version": "0.1"} | _summary(earlier))
        progress(f"{name}, today")
        night = night_of(rush, TODAY)
        summaries.append({"Set-up": name, "Version": "Today"} | _summary(night))
        steps += [[name, *_step(night, step)] for step in night.steps]
        targets += _judged(name, rush, night)
        targets += [_compared(name, night, earlier)] if earlier else []
    print_rows(summaries)
    print_table(["Set-up", "Step", "Requests", "Alone", "Median", "95th", "Slowest"], steps)
    return print_targets(targets)


def _largest(name: str, rush: Rush, step: int) -> Target:
    """A rush holds if it meets every must and aim. The round grows with it."""
    held, failed, students, rows = 0, 0, rush.students, []
    while held < students <= rush.students << _MOST_DOUBLINGS:
        progress(f"{name}, {students:,} students")
        night = night_of(tried := replace(rush, students=students), TODAY)
        holds = all(each.must_met and each.aim_met for each in _judged(name, tried, night))
        verdict = {"Set-up": name, "Students": f"{students:,}", "Holds": "yes" if holds else "no"}
        rows.append(verdict | _summary(night))
        held, failed = (students, failed) if holds else (held, students)
        students = held + (failed - held) // step // 2 * step if failed else 2 * held
    print_rows(rows)
    return Target(
        what=f"{name}: the largest rush that holds",
        measured=f"{held:,} students" + (f"; not {failed:,}" if failed else " or more"),
    )


def _summary(night: Night) -> dict[str, str]:
    students, cores = len(night.visits), os.cpu_count() or 1
    parts = ", ".join(
        f"{name} {used / students * 1000:.1f}" for name, used in night.server_cpu.items()
    )
    faults = night.errors.total() + night.wrong_lists + (night.wrong_mail or 0)
    return {
        "Server CPU a student": f"{night.cpu_for_each * 1000:.1f} ms"
        + (f" ({parts})" if len(night.server_cpu) > 1 else ""),
        "Requests a student": f"{sum(len(each.times) for each in night.visits) / students:.1f}",
        "95th": _ms(night.slow_page(night.visits)),
        "Last receipt": f"{night.seconds:.1f} s",
        "Faults": f"{faults:,}" + ("" if night.run_kept_going else "; the exact run had ended"),
        f"Visitors’ share of {cores} cores": f"{night.own_cpu / night.seconds / cores:.1%}",
    }


def _step(night: Night, step: str) -> list[str]:
    alone, rush = (times_of(each, {step}) for each in (night.alone, night.visits))
    figures = (percentile(alone, 0.5), *(percentile(rush, each) for each in (0.5, 0.95, 1)))
    return [step, f"{len(rush):,}", *map(_ms, figures)]


def _judged(name: str, rush: Rush, night: Night) -> list[Target]:
    slow, allowed = night.slow_page(night.visits), rush.seconds + _GRACE_SECONDS
    faults = {
        "errors": (night.errors.total(), "".join(f"; {e}" for e, _ in night.errors.most_common(3))),
        "lists lost or mixed up": (night.wrong_lists, ""),
        "receipts not mailed once": (night.wrong_mail, ""),
    }
    return [
        *(
            Target(what=f"{name}: {what}", measured=f"{n:,}{which}", must="none", must_met=not n)
            for what, (n, which) in faults.items()
            if n is not None
        ),
        Target(
            what=f"{name}: from the first arrival to the last receipt",
            measured=f"{night.seconds:.1f} s"
            + ("" if night.run_kept_going else "; the exact run had ended"),
            must=f"{allowed:g} s, with the run going",
            must_met=night.seconds <= allowed and night.run_kept_going,
        ),
        Target(
            what=f"{name}: 95th percentile, without static files",
            measured=f"{_ms(slow)}, {slow / night.slow_page(night.alone):.1f} times a lone "
            "student’s",
            aim=f"under {_ms(_AIM_SECONDS)}",
            aim_met=slow < _AIM_SECONDS,
        ),
    ]


def _compared(name: str, night: Night, earlier: Night) -> Target:
    ratio = night.cpu_for_each / earlier.cpu_for_each
    return Target(
        what=f"{name}: server CPU for each student, over version 0.1’s",
        measured=f"{ratio:.2f}",
        must=f"at most {_MOST_CPU}",
        must_met=ratio <= _MOST_CPU,
    )


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"
