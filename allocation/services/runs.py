"""Starting, cancelling, recovering and reading runs."""

from datetime import timedelta

from django.db.models import Max, QuerySet
from django.utils import timezone

from accounts.models import User
from allocation.formats.instances import cohort_scores
from allocation.formats.problems import InputError
from allocation.formats.report import Report
from allocation.formats.round_data import RoundData
from allocation.formats.snapshot import dump_snapshot, load_snapshot
from allocation.models import Round, Run, Snapshot
from allocation.models.runs import SILENCE_LIMIT
from allocation.services.errors import RefusedError
from allocation.services.loading import load_round
from allocation.services.queueing import enqueue
from allocation.services.rounds import locked
from allocation.site.celery import EXECUTE_RUN, Queue
from allocation.solver import Goal, Method, Options, Result

MOST_ATTEMPTS = 3


class RunInProgressError(RefusedError):
    def __init__(self, run: Run) -> None:
        super().__init__(f"{run} is still going. Wait for it, or cancel it, to start another.")
        self.run = run


def runs_of(round_: Round) -> QuerySet[Run]:
    """With their figures, but without their bulky snapshots and placements."""
    return round_.runs.select_related("snapshot", "allocation").defer(
        "snapshot__content", "allocation__placements"
    )


def start_run(
    round_: Round, user: User, *, method: Method, goal: Goal, time_limit: int, seed: int
) -> Run:
    """Freeze the round's data and queue a run on it. A round has one active run at a time."""
    with locked(round_):
        if active := round_.runs.filter(status__in=Run.ACTIVE).first():
            raise RunInProgressError(active)
        run = round_.runs.create(
            number=(round_.runs.aggregate(last=Max("number"))["last"] or 0) + 1,
            snapshot=_freeze(round_),
            method=method,
            goal=goal,
            time_limit=time_limit,
            seed=seed,
            started_by=user,
        )
        enqueue(EXECUTE_RUN, run.pk, queue=Queue.RUNS)
    return run


def _freeze(round_: Round) -> Snapshot:
    if frozen := round_.snapshots.filter(revision=round_.revision).defer("content").first():
        return frozen
    data = load_round(round_)
    if not any(student.choices for student in data.students.values()):
        raise RefusedError("No student has made a choice yet. Import or enter their choices first.")
    try:
        cohort_scores(data)
    except InputError as error:
        raise RefusedError(str(error.problems[0])) from error
    return round_.snapshots.create(
        revision=round_.revision, student_count=len(data.students), content=dump_snapshot(data)
    )


def cancel_run(run: Run) -> None:
    """The worker notices at its next heartbeat, and stops the solver."""
    Run.objects.filter(pk=run.pk, status__in=Run.ACTIVE).update(
        status=Run.Status.CANCELLED, ended_at=timezone.now()
    )


def recover_runs(silent_for: timedelta = SILENCE_LIMIT) -> None:
    """Queue again each run whose worker or message has gone; fail one that keeps losing them."""
    now = timezone.now()
    silent = Run.objects.filter(status__in=Run.ACTIVE, heartbeat_at__lte=now - silent_for)
    for run_id in list(silent.order_by("pk").values_list("pk", flat=True)):
        # Each update repeats the test, in case the worker has spoken up meanwhile.
        run = silent.filter(pk=run_id)
        run.filter(attempts__gte=MOST_ATTEMPTS).update(
            status=Run.Status.FAILED,
            ended_at=now,
            failure=f"The worker stopped during each of {MOST_ATTEMPTS} attempts at this run.",
        )
        if run.update(status=Run.Status.QUEUED, heartbeat_at=now, started_at=None, progress={}):
            enqueue(EXECUTE_RUN, run_id, queue=Queue.RUNS)


def options_of(run: Run) -> Options:
    return Options(
        method=Method(run.method), goal=Goal(run.goal), time_limit=run.time_limit, seed=run.seed
    )


def frozen_data_of(run: Run) -> RoundData:
    return load_snapshot(run.snapshot.content)


def report_of(run: Run) -> Report:
    """For a finished run."""
    allocation = run.allocation
    result = Result(
        allocation=allocation.placements,
        placed=allocation.placed,
        choice_sum=allocation.choice_sum,
        upper_bound=allocation.upper_bound,
        lower_bound=allocation.lower_bound,
        optimal=allocation.optimal,
        timed_out=allocation.timed_out,
    )
    title = f"{run.round.name}, run {run.number}"
    return Report(title, frozen_data_of(run), options_of(run), result)
