from dataclasses import replace
from decimal import Decimal

import pytest

from allocation.solver import (
    FAMILIES,
    Family,
    Instance,
    InstanceError,
    Lecturer,
    OptionsError,
    Project,
    Rule,
    generate,
    solve,
)

PLAIN = Instance(
    {"a": [["p", "q"]], "b": [["q", "p"]], "c": [["p"]]},
    {"p": Project("l", 2), "q": Project("l", 2)},
    {"l": Lecturer(3), "m": Lecturer(1)},
)


def project(**rules):
    return {"projects": {**PLAIN.projects, "p": Project("l", 2, **rules)}}


def lecturer(load=3, **rules):
    return {"lecturers": {**PLAIN.lecturers, "l": Lecturer(load, **rules)}}


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        (project(minimum=2), Rule.TEAM_MINIMUMS),
        (project(co_supervisors=["m"]), Rule.SHARED_SUPERVISION),
        (project(shares=[Decimal("0.5")]), Rule.SHARED_SUPERVISION),
        (lecturer(minimum=1), Rule.LECTURER_MINIMUMS),
        (lecturer(most_projects=1), Rule.MOST_PROJECTS),
        ({"joint_applications": [["a", "b"]]}, Rule.JOINT_APPLICATIONS),
    ],
)
def test_a_rule_in_use_is_named(changes, rule):
    assert replace(PLAIN, **changes).rules == {rule}


@pytest.mark.parametrize(
    "changes",
    [
        project(minimum=1, shares=[Decimal("1.00")]),
        lecturer(None),
        lecturer(Decimal("3.0"), most_projects=2),
        lecturer(Decimal("3.99")),
        {"joint_applications": [["a"], []]},
    ],
)
def test_what_can_make_no_difference_is_no_rule(changes):
    instance = replace(PLAIN, **changes)
    assert (instance.rules, solve(instance)) == (set(), solve(PLAIN))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (project(minimum=3), "Project p has a minimum of 3, but its number of places is 2; lower"),
        (project(minimum=-1), "Project p has minimum -1"),
        (project(co_supervisors=["m"], shares=[1]), r"do not match its supervisors \(1 for 2\)"),
        (project(co_supervisors=["l"]), "names lecturer l twice"),
        (project(co_supervisors=["x"]), "unknown lecturer x"),
        (project(shares=[0.5]), "has share 0.5; use"),
        (project(shares=[Decimal("0.333")]), "at most two decimals"),
        (project(shares=[1001]), "at most 1,000"),
        (lecturer(Decimal("NaN")), "Lecturer l has capacity"),
        (lecturer(Decimal("1e999999")), "Lecturer l has capacity"),
        (lecturer(minimum=-1), "Lecturer l has minimum -1"),
        (lecturer(most_projects=1.5), "Lecturer l has most projects 1.5"),
        ({"joint_applications": ["ab"]}, "not as a string"),
        ({"joint_applications": [["a", "x"]]}, "unknown student x"),
        ({"joint_applications": [["a", "b"], ["b"]]}, "Student b is named twice"),
        ({"joint_applications": [["a", "c"]]}, "a and c apply together, but their choices differ"),
        ({"joint_applications": [["a", "b"]], "pins": {"b": "p"}}, "a pin splits them"),
        ({"joint_applications": [["a", "b"]], "pins": {"a": "q", "b": "p"}}, "a pin splits them"),
        (lecturer(most_projects=1) | {"pins": {"a": "p", "b": "q"}}, "may run only 1"),
        (
            project(co_supervisors=["m"], shares=[1, Decimal("1.5")]) | {"pins": {"a": "p"}},
            "Lecturer m has 1.5 pinned, but their load is 1",
        ),
    ],
)
def test_a_contradiction_is_refused(changes, message):
    with pytest.raises(InstanceError, match=message):
        replace(PLAIN, **changes)


def test_shares_add_up_exactly():
    tenth = project(shares=[Decimal("0.1")])
    tenth["projects"]["q"] = Project("l", 2, shares=[Decimal("0.1")])
    placed = [
        solve(replace(PLAIN, **tenth, **lecturer(Decimal(load)))).placed for load in ("0.29", "0.3")
    ]
    assert placed == [2, 3]


@pytest.mark.parametrize("rule", Rule)
def test_each_rule_can_be_generated_and_leaves_the_places_as_they_were(rule):
    plain = generate(FAMILIES["SIZE1"])
    instance = generate(replace(FAMILIES["SIZE1"], **{rule.name.lower(): 1}))
    assert (instance.rules, len(instance.students)) == ({rule}, 100)
    assert [each.places for each in instance.projects.values()] == [
        each.places for each in plain.projects.values()
    ]


def test_a_rules_probability_is_at_most_one():
    with pytest.raises(OptionsError, match="team minimums must be from 0 to 1"):
        Family.of_size(10, team_minimums=2)
