"""One call of `solve`, by any version's code, without the time taken to start or to read files."""

import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from allocation.solver import Instance, Options
from benchmarks.report import BenchmarkError


class Solved(NamedTuple):
    placed: int
    choice_sum: int
    upper_bound: int
    optimal: bool
    clock_seconds: float
    cpu_seconds: float


def solve_in(code: Path, instance: Instance, options: Options) -> Solved:
    """The instance must be in the paper's model, with no pins or vetoes."""
    request = {
        "students": dict(instance.students),
        "projects": {id_: [each.lecturer, each.places] for id_, each in instance.projects.items()},
        "lecturers": {id_: [each.load, each.ranking] for id_, each in instance.lecturers.items()},
        "options": asdict(options),
    }
    process = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("solve_once.py")],
        input=json.dumps(request),
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(code)},
    )
    if process.returncode:
        raise BenchmarkError(f"The solver in {code} failed:\n{process.stderr}")
    return Solved(*json.loads(process.stdout))
