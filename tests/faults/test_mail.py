from django.utils import timezone

from allocation.models import Mail
from tests.faults.site import ENDLESS, hard_round, wait_for_run
from tests.faults.students import Chooser, open_round
from tests.processes import wait_for


def test_mail_waits_for_its_server_and_not_for_the_embedded_solver(site, mail_server, coordinator):
    mail_server.stop()
    site.start_server()
    run = site.start_run(hard_round(coordinator), **ENDLESS)
    round_ = open_round(coordinator)
    for student in round_.students.all():
        assert Chooser(site, student).submit().status_code == 302
    asked = site.browser().post("/accounts/login/code/", data={"email": coordinator.email})
    assert asked.status_code == 302
    wait_for(lambda: not Mail.objects.filter(error=""), "an attempt at each")
    outbox = site.browser(coordinator).get(f"/rounds/{round_.pk}/online/outbox/")
    assert "could not be reached" in outbox.text
    wait_for(lambda: "Could not send a sign-in message" in site.logs, "the code to fail")

    mail_server.start()
    Mail.objects.filter(error__gt="").update(due_at=timezone.now())  # as if the pause were over
    wait_for(lambda: not Mail.objects.exclude(status="sent"), "the mail")
    assert sorted(to for (to,), _ in mail_server.messages) == [
        f"s{number}@example.org" for number in range(3)
    ]
    wait_for_run(run, status="running")
    assert "Traceback" not in site.logs
