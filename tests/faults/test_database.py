"""PostgreSQL crashes under gunicorn and a worker, and comes back."""

import psycopg
import pytest

from allocation.operations import backups
from tests.cast import queued_run
from tests.faults.site import hard_round, solver_of, wait_for_end
from tests.faults.students import Chooser, open_round
from tests.processes import wait_for
from tests.servers import postgres_server


@pytest.mark.own_database
def test_everything_goes_on_after_the_database_restarts(site, coordinator, tmp_path):
    student = open_round(coordinator).students.first()
    queued_run(hard_round(coordinator), goal="min-size", time_limit=600)
    backups.back_up(tmp_path / "backup")
    postgres = site.enter_context(postgres_server())
    site.variables["DATABASE_URL"] = postgres.url()
    assert site.command("restore", tmp_path / "backup").returncode == 0

    def query(statement):
        with psycopg.connect(postgres.url()) as connection:
            return [value for (value,) in connection.execute(statement)]

    unheard = "heartbeat_at = now() - interval '1 hour'"
    query(f"UPDATE allocation_run SET {unheard} RETURNING id")
    site.start_redis()
    site.start_gunicorn("--threads", "2")
    solver = solver_of(site.start_worker())
    chooser = Chooser(site, student)
    assert chooser.submit().status_code == 302

    postgres.stop()
    refusal = chooser.submit()
    assert (refusal.status_code, "briefly unavailable" in refusal.text) == (503, True)
    assert site.health() == "down"
    wait_for_end(solver)

    postgres.start()
    choices = f"SELECT project_id FROM allocation_choice WHERE student_id={student.pk} ORDER BY id"
    assert query(choices) == chooser.acknowledged
    assert chooser.submit().status_code == 302
    assert query(choices) == chooser.sent
    query(f"UPDATE allocation_run SET {unheard}, method = 'approx', goal = 'size' RETURNING id")
    wait_for(lambda: query("SELECT status FROM allocation_run") == ["finished"], "the run")
    wait_for(lambda: site.health() == "ok", "health")
