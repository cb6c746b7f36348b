"""The server is killed while it writes."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx

from allocation.models import AuditEntry
from tests.faults.site import kill
from tests.faults.students import Chooser, open_round
from tests.processes import wait_for


def test_every_acknowledged_submission_is_there_and_none_is_half_stored(site, coordinator):
    server = site.start_server()
    students = open_round(coordinator, students=8).students.all()
    choosers = [Chooser(site, student) for student in students]
    acknowledgements = []

    def keep_submitting(chooser):
        with suppress(httpx.TransportError):
            while True:
                assert chooser.submit().status_code == 302
                acknowledgements.append(chooser)

    with ThreadPoolExecutor(len(choosers)) as pool:
        submitting = pool.map(keep_submitting, choosers)
        try:
            wait_for(lambda: len(acknowledgements) >= 40, "submissions")
        finally:
            kill(server)
        list(submitting)

    site.start_server()
    for chooser in choosers:
        # The one in flight may have been stored, and its reply lost.
        assert chooser.stored in (chooser.acknowledged, chooser.sent)
        receipts = AuditEntry.objects.filter(student=chooser.student, action__contains="receipt")
        unacknowledged = chooser.stored != chooser.acknowledged
        assert receipts.count() == acknowledgements.count(chooser) + unacknowledged
        assert chooser.submit().status_code == 302
