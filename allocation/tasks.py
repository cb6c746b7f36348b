"""Celery's entry points, the same on the embedded worker and on separate ones."""

from allocation.services import execution
from allocation.site.celery import EXECUTE_RUN, app


@app.task(name=EXECUTE_RUN)
def execute_run(run_id: int) -> None:
    execution.execute_run(run_id)
