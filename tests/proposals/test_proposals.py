import pytest

from allocation.common.errors import RefusedError
from allocation.common.loading import load_round
from allocation.models import ProjectProposal, StudentProposal
from allocation.preferences import lists
from allocation.proposals import own_projects, proposing
from allocation.proposals.proposing import Details
from allocation.rounds.copying import copy_round
from tests.cast import finished_run
from tests.online import find, let_pass, mailed, open_online, placements

KNOTS = Details("Knots", "Tie them.", 2, ["Physics"])


def test_without_approval_a_project_is_offered_at_once_and_only_once(round_):
    open_online(round_, "proposing")
    for _ in range(2):
        assert not proposing.propose(find(round_, "L2"), KNOTS, None)
    assert proposing.details_of(find(round_, "P4")) == KNOTS
    assert round_.projects.count() == 4
    let_pass(round_, "proposing")
    with pytest.raises(RefusedError, match="deadline passed"):
        proposing.take_back(find(round_, "L2"), find(round_, "P4"))


def test_an_edit_waits_for_approval_of_the_very_words_that_were_read(round_):
    open_online(round_, "proposing", approval_required=True)
    assert proposing.propose(
        find(round_, "L2"), Details("First try", "", 1, []), find(round_, "P3")
    )
    read = ProjectProposal.objects.get()
    proposing.propose(find(round_, "L2"), KNOTS, find(round_, "P3"))
    with pytest.raises(RefusedError, match="Read it again"):
        proposing.answer_proposal(read, read.revision, accept=True, reply="")
    assert proposing.approve_all(round_, {f"{read.pk}.1"}) == 0
    assert find(round_, "P3").title == "Birdsong"
    assert proposing.approve_all(round_, {f"{read.pk}.2"}) == 1
    assert proposing.details_of(find(round_, "P3")) == KNOTS


def test_a_declined_proposal_keeps_its_words_and_its_lecturer_is_told(round_):
    open_online(round_, "proposing", approval_required=True)
    proposing.propose(find(round_, "L2"), KNOTS, None)
    proposing.answer_proposal(ProjectProposal.objects.get(), 1, accept=False, reply="Too easy")
    assert proposing.details_of(ProjectProposal.objects.get(status="declined")) == KNOTS
    assert "Too easy" in find(round_, "L2").mails.get().body


def test_a_project_that_students_chose_cannot_be_removed_by_its_lecturer(round_):
    open_online(round_, "proposing")
    with pytest.raises(RefusedError, match="Ask the coordinator to withdraw it"):
        proposing.take_back(find(round_, "L2"), find(round_, "P3"))


def accept_idea(round_, student):
    own_projects.propose_own(find(round_, student), find(round_, "L2"), "My idea", "It is good.")
    own_projects.answer_own(
        StudentProposal.objects.get(student__code=student), 1, accept=True, reply=""
    )


def test_an_accepted_idea_is_a_pin_that_uses_the_lecturers_load(round_, coordinator):
    open_online(round_, "choosing", own_projects_allowed=True)
    accept_idea(round_, "S5")
    assert mailed(round_) == ["L2", "S5"]
    assert placements(finished_run(round_)) == {
        "S1": None,
        "S2": "P1",
        "S3": "P2",
        "S4": None,
        "S5": "P4",
    }
    assert find(round_, "P4").pk not in lists.state_of(find(round_, "S1")).allowed
    with pytest.raises(RefusedError, match="fixed placements already use all of it"):
        accept_idea(round_, "S4")

    copy = load_round(copy_round(round_, "Next year", coordinator))
    assert copy.projects == {id_: load_round(round_).projects[id_] for id_ in ("P1", "P2", "P3")}
    assert [(each.id, each.load, each.ranks) for each in copy.lecturers.values()] == [
        ("L1", 2, {}),
        ("L2", 1, {}),
    ]
    assert not copy.students
