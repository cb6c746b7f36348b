"""What a worker does with a run: claim it, watch the solver, check and store the result."""

import logging
import time
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.formats.instances import to_instance
from allocation.models import Allocation, Run
from allocation.services.results import frozen_data_of, options_of
from allocation.services.solver_process import SolverProcess, SolverStoppedError
from allocation.solver import Progress, Result, SolverError, check

logger = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 0.5
# HiGHS does not look at the clock in every step; this long after its limit, it is stopped.
GRACE_SECONDS = 10


def execute_run(run_id: int) -> None:
    """Safe to call any number of times, at once: only the call that claims the row does work."""
    queued = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED)
    if (run := queued.first()) is None:
        return
    now, attempt = timezone.now(), run.attempts + 1
    if not queued.filter(attempts=run.attempts).update(
        status=Run.Status.RUNNING, attempts=attempt, started_at=now, heartbeat_at=now
    ):
        return

    claim = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING, attempts=attempt)
    try:
        if result := _watch_solver(run, claim):
            _store(run, claim, result)
    except Exception as error:  # whatever went wrong, the run must not be left as "running"
        logger.exception("Run %s failed", run_id)
        explained = isinstance(error, SolverError | SolverStoppedError)
        claim.update(
            status=Run.Status.FAILED,
            ended_at=timezone.now(),
            failure=str(error)
            if explained
            else "Something went wrong; the server's log says what.",
        )


def _watch_solver(run: Run, claim: QuerySet[Run]) -> Result | None:
    """The solver's result, or None if the run was cancelled, deleted or taken over."""
    hard_limit = time.monotonic() + run.time_limit + GRACE_SECONDS
    with SolverProcess(run.snapshot.content, options_of(run)) as solver:
        while (result := solver.wait(_HEARTBEAT_SECONDS)) is None:
            progress = solver.progress
            if not claim.update(heartbeat_at=timezone.now(), progress=_figures(progress)):
                return None
            if progress.best and time.monotonic() > hard_limit:
                return replace(progress.best, timed_out=True)
    return result


def _figures(progress: Progress) -> dict[str, Any]:
    names = ("placed", "upper_bound", "lower_bound", "choice_sum") if progress.best else ()
    return {"stage": progress.stage, **{name: getattr(progress.best, name) for name in names}}


def _store(run: Run, claim: QuerySet[Run], result: Result) -> None:
    # Checked again on this side of the pipe: this is the very allocation that pages will show.
    if not check(to_instance(frozen_data_of(run)), result.allocation).stable:
        raise SolverError("The checker refused the solver's answer, so it was not stored.")
    with transaction.atomic():
        if claim.update(status=Run.Status.FINISHED, ended_at=timezone.now()):
            Allocation.objects.create(
                round_id=run.round_id,
                run=run,
                placements=result.allocation,
                placed=result.placed,
                choice_sum=result.choice_sum,
                upper_bound=result.upper_bound,
                lower_bound=result.lower_bound,
                optimal=result.optimal,
                timed_out=result.timed_out,
            )
