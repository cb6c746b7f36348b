import pytest

from allocation.common.errors import RefusedError
from allocation.domain.run_kinds import RunKind
from allocation.late_changes import withdrawals
from allocation.mail.outbox import full_text
from allocation.publishing import freezing
from allocation.publishing.outcomes import outcome_of
from allocation.roster import editing
from allocation.stages import scheduling
from tests.cast import finished_run
from tests.online import find, mailed, open_online, publish


def test_everyone_is_told_once_and_the_stages_close(round_, coordinator):
    open_online(round_, "choosing")
    run = finished_run(round_)
    for _ in range(2):
        freezing.publish(run, coordinator, replaces=0)
    assert round_.publications.count() == 1
    assert mailed(round_) == ["L1", "L2", "S1", "S2", "S3", "S4", "S5"]
    assert scheduling.open_stages(round_) == []

    editing.remove_record(find(round_, "P3"))
    outcome = outcome_of(find(round_, "S1"))
    assert (outcome.project_name, outcome.summary) == ("Birdsong (P3)", "This was your 2nd choice.")


def test_a_preview_from_before_somebody_elses_publication_is_refused(round_, coordinator):
    first, second = finished_run(round_), finished_run(round_, seed=1)
    freezing.publish(first, coordinator, replaces=0)
    with pytest.raises(RefusedError, match="Run 1 was published a moment ago"):
        freezing.publish(second, coordinator, replaces=0)
    round_.mails.all().delete()
    publish(second)
    assert [each.run for each in round_.publications.all()] == [second, first]
    assert mailed(round_) == []  # nobody's result changed


def test_results_follow_people_whose_ids_have_changed_since_the_run(round_):
    run = finished_run(round_)
    one, two = find(round_, "S1"), find(round_, "S2")
    for student, code in ((one, "spare"), (two, "S1"), (one, "S2")):
        student.code = code
        editing.save_record(student)
    withdrawals.withdraw(find(round_, "S4"))
    round_.students.create(code="S6", key="s6")
    publish(run)
    assert outcome_of(one).project_name == "Birdsong (P3)"
    assert outcome_of(find(round_, "S4")) is None
    assert outcome_of(find(round_, "S6")).summary.startswith("You were not part of this allocation")


def test_a_what_if_changes_no_data_and_cannot_be_published(round_):
    basis = finished_run(round_)
    extra = {"projects": {}, "lecturers": {"L1": 1}}
    run = finished_run(round_, kind=RunKind.WHAT_IF, basis=basis, extra_capacity=extra)
    assert (run.allocation.placed, find(round_, "L1").load) == (4, 2)
    with pytest.raises(RefusedError, match="not a what-if"):
        publish(run)


def test_mail_from_a_laptop_holds_the_reasons_and_no_link(round_, settings):
    settings.LOCAL_LINKS = False
    publish(finished_run(round_))
    text = full_text(round_.mails.get(student__code="S1"))
    assert "Why not your 1st choice, Tide tables (P1)? This project was full." in text
    assert not any(each in text for each in ("http", "Your page"))
