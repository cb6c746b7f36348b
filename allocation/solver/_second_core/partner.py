"""The search's end: it starts the process, and passes on its news."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, Self

import numpy as np

from allocation.solver._core.clock import OutOfTimeError
from allocation.solver._core.pairs import Matching
from allocation.solver._flow.level import Level
from allocation.solver._second_core.messages import CostTable, News, Question

_CODE_ROOT = Path(__file__).resolve().parents[3]
# Not multiprocessing, which would run the caller's main module again. Ctrl-C is the caller's.
_PROGRAM = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    "from allocation.solver._second_core.prover import main; main()"
)


class Partner:
    """For one level. If its process cannot start, or dies, the search goes on alone."""

    def __init__(self, level: Level) -> None:
        self._level = level
        self._floors: SimpleQueue[tuple[tuple[int, ...], int]] = SimpleQueue()
        self._best: Matching | None = None
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        self._stop()
        if kind is OutOfTimeError and self._best is not None:
            self._level.incumbent.offer(self._best)
        if kind is OutOfTimeError:
            self._pass_on_floors()

    def start(self, *, by_cutoffs: bool) -> None:
        """Only the first call counts. `by_cutoffs` is for the size of a round with centres."""
        if self._level.hear_news or self._level.is_proved:
            return
        self._level.hear_news = self._pass_on_floors
        if _cores() < 2 or not sys.executable:
            return
        search_path = filter(None, (str(_CODE_ROOT), os.environ.get("PYTHONPATH")))
        with suppress(OSError):
            process = self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
            )
            talk = (self._question(by_cutoffs), process.stdin, process.stdout)
            self._talker = Thread(target=self._talk, args=talk, daemon=True)
            self._talker.start()

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            self._talker.join()
            with suppress(OSError):  # closing flushes a question that it may never have read
                process.__exit__(None, None, None)

    def _question(self, by_cutoffs: bool) -> Question:
        level = self._level
        pairs, everything = level.pairs, np.arange(len(level.pairs))
        return Question(
            pairs=replace(pairs, student_ids=[""] * pairs.cohort, project_ids=[]),
            objectives=[
                replace(each, pair_costs=CostTable(each.pair_costs(pairs, everything)))
                for each in level.objectives
            ],
            floors=[level.incumbent.floor(number) for number in range(level.number + 1)],
            start=level.incumbent.matching,
            by_cutoffs=by_cutoffs,
        )

    def _talk(self, question: Question, to_prover: IO[bytes], from_prover: IO[bytes]) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):  # it ended, perhaps mid-sentence
            pickle.dump(question, to_prover)
            to_prover.flush()
            while True:
                news: News = pickle.load(from_prover)
                if news.matching is not None:
                    self._best = news.matching
                if news.floor:
                    self._floors.put(news.floor)

    def _pass_on_floors(self) -> None:
        while not self._floors.empty():
            self._level.incumbent.prove(*self._floors.get())


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
