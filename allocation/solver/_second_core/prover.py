"""The second process. It runs until it has a proof, is stopped, or finds the search gone."""

import math
import os
import pickle
import sys
import time
from threading import Lock, Thread

from allocation.solver._centres.bounding import lower_the_bound
from allocation.solver._core.clock import Work
from allocation.solver._core.incumbent import Incumbent
from allocation.solver._core.pairs import Matching
from allocation.solver._flow.level import Level
from allocation.solver._instance import Instance
from allocation.solver._mip.level_program import LevelProgram
from allocation.solver._mip.model import StabilityModel
from allocation.solver._second_core.messages import News, Question

_SECONDS_BETWEEN_CALLS = 0.5


class _Pipe:
    def __init__(self) -> None:
        # Anything that a library prints goes to standard error.
        self._file, self._lock = os.fdopen(os.dup(1), "wb"), Lock()
        os.dup2(2, 1)

    def send(self, news: News) -> None:
        try:
            with self._lock:
                pickle.dump(news, self._file)
                self._file.flush()
        except OSError:
            os._exit(1)

    def keep_calling(self) -> None:
        """So the process ends with its parent, even one that is killed."""
        while True:
            self.send(News())
            time.sleep(_SECONDS_BETWEEN_CALLS)


class _Relay(Incumbent):
    """It makes no result of its own, so it needs no instance."""

    def __init__(self, question: Question, pipe: _Pipe) -> None:
        nothing = Instance(students={}, projects={}, lecturers={})
        super().__init__(nothing, question.pairs, question.objectives, question.start, None)
        self._pipe = pipe
        for level, floor in enumerate(question.floors):
            if math.isfinite(floor):
                super().prove(self.values[:level], int(floor))

    def offer(self, matching: Matching) -> bool:
        if is_better := super().offer(matching):
            self._pipe.send(News(matching=matching))
        return is_better

    def prove(self, earlier: tuple[int, ...], floor: int) -> None:
        if earlier != self.values[: len(earlier)] or floor > self.floor(len(earlier)):
            self._pipe.send(News(floor=(earlier, floor)))
        super().prove(earlier, floor)


def main() -> None:
    pipe = _Pipe()
    Thread(target=pipe.keep_calling, daemon=True).start()
    try:
        question: Question = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # the search was killed as it asked
        return
    number = len(question.objectives) - 1
    level = Level(_Relay(question, pipe), number, question.start, Work(math.inf), seed=0)
    if question.by_cutoffs:
        lower_the_bound(level)
        return
    with_steps = any(objective.step_costs for objective in level.objectives)
    LevelProgram(level, StabilityModel(level.pairs, with_steps, math.inf)).finish()
