"""Version 0.1, from the project's own history. It runs on today's libraries."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.cases import CACHE
from benchmarks.measuring import timed
from benchmarks.report import BenchmarkError

_COMMIT = "591f639"
TODAY = CACHE.parent


class Answer(NamedTuple):
    """What a command printed as JSON, and what it took from start to exit."""

    json: dict[str, Any]
    cpu_seconds: float
    clock_seconds: float


def first_release() -> Path:
    """The folder that holds its code, which is unpacked on first use."""
    folder = CACHE / f"placewell-{_COMMIT}"
    if not folder.exists():
        archive = subprocess.run(["git", "-C", TODAY, "archive", _COMMIT], capture_output=True)
        if archive.returncode:
            raise BenchmarkError(
                f"Commit {_COMMIT} is missing. Use a clone with its whole history."
            )
        CACHE.mkdir(exist_ok=True)
        with (
            TemporaryDirectory(dir=CACHE) as unfinished,
            tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files,
        ):
            files.extractall(Path(unfinished, "code"), filter="data")
            Path(unfinished, "code").rename(folder)
    return folder


def versions() -> dict[str, Path]:
    """The code of each, by the name that it has in a table."""
    return {"0.1": first_release(), "Today": TODAY}


def solve_with(code: Path, *arguments: object) -> Answer:
    """`placewell solve ... --json`, as the version in that folder does it."""
    command = [sys.executable, str(code / "manage.py"), "solve", *map(str, arguments), "--json"]
    with TemporaryDirectory() as folder:
        variables = os.environ | {"PLACEWELL_DATA_DIR": folder}
        start = time.monotonic()
        process, cpu_seconds = timed(
            lambda: subprocess.run(command, capture_output=True, text=True, env=variables)
        )
        clock_seconds = time.monotonic() - start
    if process.returncode:
        raise BenchmarkError(f"{' '.join(command)} failed:\n{process.stdout}{process.stderr}")
    return Answer(json.loads(process.stdout), cpu_seconds, clock_seconds)
