"""Is importing linear? Ten times the students may cost at most 15 times the time and the memory.
Each upload goes through the web app's own services, into a new SQLite database. Version 0.1
previews and imports the largest too.
"""

import argparse
import json
import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

from allocation.files.formats.grids import SourceFile
from benchmarks.arguments import count
from benchmarks.baselines.release import TODAY, first_release
from benchmarks.importing.layouts import LAYOUTS, invented_round
from benchmarks.report import (
    BenchmarkError,
    Target,
    print_rows,
    print_table,
    print_targets,
    progress,
    seconds,
)

_GROWTH = 10
_MOST_GROWTH = 15
_AIM_STUDENTS = 1000
_AIM_SECONDS = 2
_STEPS = ("Preview", "Import", "Undo")
_MEMORY = "Memory"
_COMPARED = _STEPS[:2]
_LARGE_STUDENTS = 50_000
_LARGE_SECONDS = 15
_OF_THE_CALLERS_SITE = ("PLACEWELL_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL")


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
    rows, growths, previews, compared = [], [], [], []
    for layout in options.layouts:
        progress(layout)
        uploads = [LAYOUTS[layout](each) for each in rounds]
        measured = [_measure(files, options.repeats) for files in uploads]
        small, large = measured[-2:]
        growths.append({key: large[key] / small[key] for key in small})
        old = _measure_first_release(uploads[-1], options.repeats)
        compared += [(layout, step, old[step], large[step]) for step in _COMPARED]
        previews.append(measured[0]["Preview"])
        for size, figures in zip(sizes, measured, strict=True):
            times = {step: seconds(figures[step]) for step in _STEPS}
            memory = {_MEMORY: f"{figures[_MEMORY]:.0f} MB"}
            rows.append({"Layout": layout, "Students": f"{size:,}"} | times | memory)
    print_rows(rows)
    print_table(
        ["Layout", f"With {sizes[-1]:,} students", "0.1", "Today", "Times as fast"],
        [[*what, seconds(old), seconds(new), f"{old / new:.1f}"] for *what, old, new in compared],
    )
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
    slowest = {step: max(each[3] for each in compared if each[1] == step) for step in _COMPARED}
    large_aims = [
        Target(
            what=f"Slowest {step.lower()} of {sizes[-1]:,} students",
            measured=seconds(time),
            aim=f"{_LARGE_SECONDS} s for {_LARGE_STUDENTS:,}",
            aim_met=time <= _LARGE_SECONDS if sizes[-1] == _LARGE_STUDENTS else None,
        )
        for step, time in slowest.items()
    ]
    return print_targets([*targets, aim, *large_aims])


def _measure(files: list[SourceFile], repeats: int) -> dict[str, float]:
    return _in_a_new_site(TODAY, "benchmarks.importing.steps", "", files, repeats)


def _measure_first_release(files: list[SourceFile], repeats: int) -> dict[str, float]:
    return _in_a_new_site(first_release(), "benchmarks.import_steps", "Undo", files, repeats)


def _in_a_new_site(
    code: Path, steps_module: str, left_out: str, files: list[SourceFile], repeats: int
) -> dict[str, float]:
    small = LAYOUTS["workbook"](invented_round(10))
    uploads = ([(file.name, file.content) for file in each] for each in (small, files))
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_OF_THE_CALLERS_SITE)
    }
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.run(
            [sys.executable, "-P", Path(__file__).with_name("insider.py")],
            input=pickle.dumps((code, steps_module, left_out, *uploads, repeats)),
            capture_output=True,
            env=variables | {"PLACEWELL_DATA_DIR": folder},
        )
    if process.returncode:
        raise BenchmarkError(f"The code in {code} failed:\n{process.stderr.decode()}")
    figures: dict[str, float] = json.loads(process.stdout)
    return figures
