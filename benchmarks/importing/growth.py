"""Is importing linear? Ten times the students may cost at most 15 times the time and the memory.
Each upload goes through the web app's own services, into a new SQLite database.
"""

import argparse
import os
import resource
import tempfile
from functools import partial
from pathlib import Path

from allocation.files.formats.grids import SourceFile
from benchmarks.arguments import count
from benchmarks.importing.layouts import LAYOUTS, invented_round
from benchmarks.measuring import in_fresh_process, timed
from benchmarks.report import Target, print_rows, print_targets, progress, seconds

_GROWTH = 10
_MOST_GROWTH = 15
_AIM_STUDENTS = 1000
_AIM_SECONDS = 2
_STEPS = ("Preview", "Import", "Undo")
_MEMORY = "Memory"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # A much smaller upload fits in memory that start-up has freed, and seems to need none.
    parser.add_argument("--students", type=count, default=5000, help="in the smaller upload")
    parser.add_argument("--repeats", type=count, default=1, help="the best time counts")
    parser.add_argument(
        "--layouts",
        nargs="+",
        choices=LAYOUTS,
        default=list(LAYOUTS),
        metavar="NAME",
        help="to run",
    )


def run(options: argparse.Namespace) -> bool:
    sizes = sorted({min(_AIM_STUDENTS, options.students), options.students})
    sizes.append(options.students * _GROWTH)
    rounds = [invented_round(size) for size in sizes]
    rows, growths, previews = [], [], []
    for layout in options.layouts:
        progress(layout)
        measured = [_measure(LAYOUTS[layout](each), options.repeats) for each in rounds]
        small, large = measured[-2:]
        growths.append({key: large[key] / small[key] for key in small})
        previews.append(measured[0]["Preview"])
        for size, figures in zip(sizes, measured, strict=True):
            times = {step: seconds(figures[step]) for step in _STEPS}
            memory = {_MEMORY: f"{figures[_MEMORY]:.0f} MB"}
            rows.append({"Layout": layout, "Students": f"{size:,}"} | times | memory)
    print_rows(rows)
    worst = {key: max(each[key] for each in growths) for key in (*_STEPS, _MEMORY)}
    targets = [
        Target(
            what=f"{key}: worst growth from {sizes[-2]:,} to {sizes[-1]:,} students",
            measured=f"{growth:.1f} times",
            must=f"at most {_MOST_GROWTH} times",
            must_met=growth <= _MOST_GROWTH,
        )
        for key, growth in worst.items()
    ]
    aim = Target(
        what=f"Slowest preview of {sizes[0]:,} students",
        measured=seconds(max(previews)),
        aim=f"{_AIM_SECONDS} s for {_AIM_STUDENTS:,}",
        aim_met=max(previews) <= _AIM_SECONDS if sizes[0] == _AIM_STUDENTS else None,
    )
    return print_targets([*targets, aim])


def _measure(files: list[SourceFile], repeats: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        return in_fresh_process(partial(_in_a_new_site, folder, files, repeats))[0]


def _in_a_new_site(folder: str, files: list[SourceFile], repeats: int) -> dict[str, float]:
    # Never the caller's own database.
    for name in list(os.environ):
        if name.startswith(("PLACEWELL_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL")):
            del os.environ[name]
    os.environ["PLACEWELL_DATA_DIR"] = folder
    import django
    from django.core.management import call_command

    from allocation.site.cli import prepare

    prepare()
    django.setup()
    call_command("migrate", verbosity=0)
    from benchmarks.importing.steps import steps

    for _, step in steps(LAYOUTS["workbook"](invented_round(10))):  # so that all code is loaded
        step()
    before = _peak_megabytes()
    turns = []
    for _ in range(repeats):
        turns.append({name: timed(step)[1] for name, step in steps(files)})
        turns[-1][_MEMORY] = max(_peak_megabytes() - before, 1)
    return {key: min(each[key] for each in turns) for key in turns[0]}


def _peak_megabytes() -> float:
    """Linux's getrusage would start from the peak of the process that started this one."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # macOS gives bytes
