"""Every page and count agrees on what is on offer, and on who has proposed."""

import pytest

from allocation.common.loading import load_round
from allocation.late_changes import withdrawals
from allocation.portal.waiting import waiting_for
from allocation.proposals import own_projects, proposing
from allocation.roster import decisions, responses
from allocation.roster.demand import project_demand
from allocation.rounds.overview import overview_of
from tests.online import find, open_online


def offered(round_):
    """As the database, the plain values, the demand table and the overview each see it."""
    codes = set(round_.projects.offered().values_list("code", flat=True))
    data = load_round(round_)
    assert set(filter(data.is_offered, data.projects)) == codes
    assert {each.code for each in project_demand(round_) if not each.withdrawn} == codes
    assert overview_of(round_).projects == len(codes)
    return codes


def accept_idea(round_, student, lecturer):
    own_projects.propose_own(find(round_, student), find(round_, lecturer), "My idea", "Good.")
    own_projects.answer_own(find(round_, student).proposal, 1, accept=True, reply="")


@pytest.mark.parametrize(("id_", "left"), [("P1", {"P2", "P3"}), ("L1", {"P3"})])
def test_a_withdrawal_takes_projects_off_offer(round_, id_, left):
    withdrawals.withdraw(find(round_, id_))
    assert offered(round_) == left


def test_an_own_idea_leaves_with_its_student_unless_another_is_pinned_to_it(round_):
    open_online(round_, "choosing", own_projects_allowed=True)
    accept_idea(round_, "S5", "L2")
    assert offered(round_) == {"P1", "P2", "P3", "P4"}
    assert [each.code for each in round_.projects.choosable()] == ["P1", "P2", "P3"]

    withdrawals.withdraw(find(round_, "S5"))
    assert offered(round_) == {"P1", "P2", "P3"}
    assert overview_of(round_).places == 4

    decisions.pin(find(round_, "S4"), find(round_, "P4"), "Takes it over")
    assert offered(round_) == {"P1", "P2", "P3", "P4"}


def test_a_declined_proposal_or_a_students_idea_is_not_a_lecturers_answer(round_):
    def has_answered():
        lecturer = find(round_, "L2")
        (response,) = (
            each for each in responses.responses_to(round_, "proposing") if each.person == lecturer
        )
        assert waiting_for(lecturer).needs_action == response.is_awaited
        return not response.is_awaited

    open_online(round_, "proposing", "choosing", approval_required=True, own_projects_allowed=True)
    withdrawals.withdraw(find(round_, "P3"))
    accept_idea(round_, "S5", "L2")
    assert not has_answered()

    proposing.propose(find(round_, "L2"), proposing.Details("Knots", "", 1, []), None)
    assert has_answered()

    proposing.answer_proposal(
        find(round_, "L2").projectproposals.get(), 1, accept=False, reply="No"
    )
    assert not has_answered()
