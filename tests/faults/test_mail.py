import trustme
from django.utils import timezone

from allocation.files.formats.grids import SourceFile
from allocation.imports import uploading
from allocation.models import Mail, Upload
from allocation.stages.scheduling import open_stage
from tests.faults.site import ENDLESS, hard_round, wait_for_run
from tests.faults.students import Chooser, open_round
from tests.mail.exchange import Exchange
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
    wait_for(lambda: mail_server.sent_to(coordinator.email), "the code")
    assert sorted(to for (to,), _ in mail_server.messages) == [
        coordinator.email,
        *(f"s{number}@example.org" for number in range(3)),
    ]
    wait_for_run(run, status="running")
    assert "Traceback" not in site.logs


def test_a_mail_server_that_stalls_holds_up_no_import_and_a_receipt_goes_next(
    site, coordinator, settings, monkeypatch, tmp_path
):
    (authority := trustme.CA()).cert_pem.write_to_path(trusted := tmp_path / "authority.pem")
    exchange = site.enter_context(Exchange(authority.issue_cert("127.0.0.1")))
    exchange.password, exchange.is_stalling, settings.SENDS_MAIL = "secret", True, True
    site.variables |= {
        "EMAIL_URL": f"smtp+tls://projects%40example.org:secret@127.0.0.1:{exchange.port}",
        "PLACEWELL_CA_FILE": str(trusted),
    }
    site.start_server()
    round_ = open_round(coordinator, students=10)
    open_stage(round_, "choosing", None, occasion="click")
    wait_for(lambda: exchange.offers, "the mailing")
    assert Chooser(site, round_.students.last()).submit().status_code == 302
    monkeypatch.setattr(uploading, "_LONG_BYTES", 0)
    files = [SourceFile("students.csv", b"Student,Name\nS1,Invented Name\n")]
    uploading.hold_upload(round_, coordinator, files)
    wait_for(Upload.objects.filter(task="").exists, "the preview")
    assert (exchange.offers, exchange.messages) == (1, [])

    exchange.is_stalling = False
    wait_for(lambda: len(exchange.messages) == 11, "the rest")
    assert exchange.messages[1][1]["Subject"].startswith("Your choices are submitted")
