"""Solving at a terminal: progress is printed, and Ctrl-C keeps the best allocation so far."""

import sys
import threading
import time
from concurrent.futures import Future
from dataclasses import replace

from allocation.solver import Instance, Options, Phase, Progress, Result, solve

_SECONDS_BETWEEN_LINES = 1
_SECONDS_BETWEEN_LOOKS = 0.2  # on Windows, a wait without end cannot be interrupted


class _AbandonedError(Exception):
    pass


class TerminalSolve:
    def __init__(self) -> None:
        self.was_interrupted = False
        """The solver may then still be busy in its thread, so the process must not wait for it."""
        self._best: Result | None = None
        self._last_printed = time.monotonic()

    def run(self, instance: Instance, options: Options) -> Result:
        """In a thread, because HiGHS can go for minutes without letting Python see a signal."""
        outcome: Future[Result] = Future()

        def work() -> None:
            try:
                outcome.set_result(solve(instance, options, on_progress=self._note))
            except BaseException as error:
                outcome.set_exception(error)

        solver = threading.Thread(target=work, name="solver", daemon=True)
        try:
            solver.start()
            while not outcome.done():
                solver.join(_SECONDS_BETWEEN_LOOKS)
        except KeyboardInterrupt:
            self.was_interrupted = True
            if (best := self._best) is None:
                raise
            print("Stopped. This is the best allocation found so far.", file=sys.stderr)
            return replace(best, timed_out=not best.optimal)
        return outcome.result()

    def _note(self, progress: Progress) -> None:
        if self.was_interrupted:
            raise _AbandonedError
        best = self._best = progress.best or self._best
        if best and time.monotonic() - self._last_printed >= _SECONDS_BETWEEN_LINES:
            self._last_printed = time.monotonic()
            doing = (
                "improving choices" if progress.stage is Phase.SEARCHING_CHOICES else "searching"
            )
            print(
                f"Placed {best.placed:,} (at most {best.upper_bound:,}), "
                f"choice sum {best.choice_sum:,}; {doing}",
                file=sys.stderr,
            )
