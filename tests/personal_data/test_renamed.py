"""Erasing someone reaches every name, id and address that they have had."""

import pytest

from allocation.personal_data.erasing import erase
from allocation.personal_data.subjects import find_subjects
from allocation.publishing import freezing
from allocation.roster import editing
from tests.cast import finished_run
from tests.online import find
from tests.personal_data.searching import traces_of


def edit(person, **changes):
    person = type(person).objects.get(pk=person.pk)
    for name, value in changes.items():
        setattr(person, name, value)
    editing.save_record(person)
    return person


def erase_by(round_, sought):
    (subject,) = find_subjects(round_, sought)
    erase(subject)


@pytest.mark.parametrize("is_linked", [True, False], ids=["linked", "as 0.1 stored it"])
@pytest.mark.parametrize("is_removed", [True, False], ids=["removed", "present"])
def test_a_name_that_only_mail_holds_is_erased(round_, coordinator, is_linked, is_removed):
    run = finished_run(round_)
    student = edit(find(round_, "S2"), name="Passing Name")
    freezing.publish(run, coordinator, replaces=0)
    if not is_linked:
        round_.mails.update(about=[])
    student = edit(student, name="Latest Name")
    if is_removed:
        editing.remove_record(student)
    assert "Mail.body" in traces_of("Passing")
    erase_by(round_, "S2")
    assert traces_of("Passing", "Latest", "Student Two") == []
    assert "Mail.body" in traces_of("Student (One|Three)")


def test_mail_about_a_lecturer_loses_a_name_that_a_student_shares(round_, coordinator):
    lecturer = find(round_, "L1")
    freezing.publish(finished_run(round_), coordinator, replaces=0)
    to_students = round_.mails.exclude(student=None)
    assert to_students.filter(body__contains=lecturer.name)
    edit(find(round_, "S1"), name=lecturer.name)
    erase_by(round_, "L1")
    assert not to_students.filter(body__contains=lecturer.name)
