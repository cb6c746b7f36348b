"""Celery's entry points, the same on the embedded worker and on separate ones."""

from celery.signals import worker_ready

from allocation.services import execution
from allocation.services.housekeeping import start_housekeeping
from allocation.site.celery import EXECUTE_RUN, app


@app.task(name=EXECUTE_RUN)
def execute_run(run_id: int) -> None:
    execution.execute_run(run_id)


@worker_ready.connect
def _on_worker_ready(**_: object) -> None:
    start_housekeeping()
