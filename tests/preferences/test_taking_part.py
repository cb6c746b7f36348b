"""Students' and lecturers' pages: what they must not show, and what they must not lose."""

from allocation.domain.ordering import encode
from allocation.models import Veto
from allocation.preferences import lists
from allocation.roster import decisions
from allocation.roster.editing import choices_of
from tests.online import find, let_pass, open_online, order_of, submit, visiting
from tests.pages.busy_round import addresses, make_busy


def everything_seen_by(round_, id_):
    person = find(round_, id_)
    client = visiting(person)
    own = [
        each for each in addresses(round_).values() if each.startswith(person.get_absolute_url())
    ]
    replies = [client.get(each) for each in own]
    assert {reply.status_code for reply in replies} <= {200, 405}  # an error page leaks nothing
    return "".join([*(each.text for each in replies), *(mail.body for mail in person.mails.all())])


def test_a_student_sees_no_other_student_no_mark_and_no_private_reason(round_):
    decisions.veto(find(round_, "S1"), find(round_, "P1"), "A private reason")
    seen = everything_seen_by(make_busy(round_), "S1")
    assert "Birdsong (P3)" in seen
    assert "ruled out for you" in seen
    for secret in ("Student Two", "Trois", "Student Four", "s2@", "55.5", "private reason"):
        assert secret not in seen


def test_a_lecturer_sees_no_mark_and_not_where_or_what_else_students_chose(round_):
    seen = everything_seen_by(make_busy(round_), "L1")
    assert "Student Four" in seen
    for secret in ("Birdsong", "55.5", "Student Five", "private reason", "1st choice"):
        assert secret not in seen

    def applicants():
        lecturer = find(round_, "L1")
        return visiting(lecturer).get(f"/lecturer/{lecturer.pk}/applicants/grades/").context["rows"]

    before = applicants()
    submit(round_, "S2", "P3", "P2", "P1")
    assert applicants() == before


def test_demand_is_shown_only_if_the_round_allows(round_):
    student = find(round_, "S5")
    for shown in (False, True):
        open_online(round_, "choosing", demand_shown=shown)
        assert (
            "In 3 lists" in visiting(student).get(f"/student/{student.pk}/choices/").text
        ) == shown


def test_projects_are_searched_by_description_and_filtered_by_lecturer(round_):
    open_online(round_, "choosing")
    student = find(round_, "S5")
    for query, codes in (
        ("q=forecast", ["P1"]),
        ("q=cafe", ["P2"]),
        (f"show=by-{find(round_, 'L2').pk}", ["P3"]),
    ):
        page = visiting(student).get(f"/student/{student.pk}/choices/?{query}")
        assert [offer.code for offer in page.context["listing"].page] == codes


def test_what_was_posted_after_a_sign_in_ended_can_be_sent_again(round_, client):
    open_online(round_, "choosing")
    student = find(round_, "S5")
    address = f"/student/{student.pk}/choices/"
    page = client.post(
        address, {"list": encode(order_of(round_, "P2")), "base": "", "change": "submit"}
    )
    assert page.status_code == 401
    visiting(student).post(address, dict(page.context["fields"]))
    assert choices_of(student) == (("P2",),)


def test_a_list_that_breaks_a_rule_is_kept_as_a_draft_and_a_garbled_one_is_refused(round_):
    open_online(round_, "choosing", least_choices=2)
    student = find(round_, "S5")
    client, address = visiting(student), f"/student/{student.pk}/choices/"
    page = client.post(
        address, {"list": encode(order_of(round_, "P2")), "base": "", "change": "submit"}
    )
    assert "Add 1 more" in page.text
    assert client.post(address, {"list": "P1", "change": "submit"}).status_code == 400
    assert lists.state_of(student).working == order_of(round_, "P2")


def grade(round_, base, **grades):
    lecturer = find(round_, "L1")
    fields = {f"grade_{find(round_, id_).pk}": each for id_, each in grades.items()}
    fields |= {
        "seen": encode(order_of(round_, "S1 S2 S3 S4 S5")),
        "base": encode(order_of(round_, *base)),
    }
    page = visiting(lecturer).post(f"/lecturer/{lecturer.pk}/applicants/grades/", fields)
    return page, dict(lecturer.rankings.values_list("student__code", "rank"))


def test_grades_replace_the_ranking_unless_the_page_is_stale_or_late(round_):
    open_online(round_, "ranking")
    _, ranks = grade(round_, ["S2", "S3", "S1"], S1="A", S4="A", S3="C", S2="", S5="A")
    assert ranks == {"S1": 1, "S4": 1, "S3": 3}  # S5 never applied
    page, unchanged = grade(round_, ["S2", "S3", "S1"], S2="B")
    assert ("changed somewhere else" in page.text, unchanged) == (True, ranks)
    assert {each.code: given for each, given in page.context["rows"] if given} == {"S2": 2}
    let_pass(round_, "ranking")
    page, unchanged = grade(round_, ["S1 S4", "S3"], S2="B")
    assert ("The deadline passed" in page.text, unchanged) == (True, ranks)


def test_a_veto_needs_the_rule_and_a_reason_and_leaves_the_coordinators_alone(round_):
    open_online(round_, "ranking")
    lecturer, student = find(round_, "L1"), find(round_, "S2")
    client, address = visiting(lecturer), f"/lecturer/{lecturer.pk}/applicants/{student.pk}/veto/"
    both = {"projects": order_of(round_, "P1 P2")[0]}
    assert client.post(address, both | {"reason": "No"}).status_code == 404
    open_online(round_, vetoes_allowed=True)
    decisions.veto(student, find(round_, "P2"), "The coordinator's")
    assert "Give a reason" in client.post(address, both).text
    assert (
        client.post(address, {"projects": order_of(round_, "P3")[0], "reason": "No"})
        .context["form"]
        .errors
    )
    client.post(address, both | {"reason": "No prerequisite"})
    reasons = Veto.objects.values_list("project__code", "reason")
    assert dict(reasons.all()) == {"P1": "No prerequisite", "P2": "The coordinator's"}
    client.post(address)
    assert dict(reasons.all()) == {"P2": "The coordinator's"}
