"""Invented copies of the ways in which departments' files were once refused or misread."""

import json

import pytest

from allocation.domain.instances import to_instance
from allocation.domain.round_data import CohortOrder, OrderKind
from allocation.solver import solve
from tests.files.files import answering, data_of, folder, read
from tests.support import ROOT

DATA = ROOT / "tests/data"
CASES = sorted(each for each in (DATA / "real-layouts").iterdir() if each.is_dir())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_each_layout_is_read_or_asked_about(case):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    option, column = expected.get("args") or ("", "")
    order = CohortOrder(OrderKind(option.removeprefix("--")), column) if option else None
    files = folder(case / "files")
    reading = read(*files, order=order)
    if "must_ask_about" in expected or ("may_ask_about" in expected and reading.problems.errors):
        named = expected.get("must_ask_about") or expected["may_ask_about"]
        said = map(str, reading.problems.errors)
        assert any(named in each and "--mapping" in each for each in said)
        reading, _ = answering(*files, order=order)
    allocation = solve(to_instance(data_of(reading))).allocation
    if "allocation" in expected:
        assert dict(allocation) == expected["allocation"]


def test_a_coordinators_week_takes_few_answers():
    reading, answers = answering(*(each for each in folder(DATA / "week") if ".xlsx" in each.name))
    data = data_of(reading)
    assert (len(data.lecturers), len(data.projects), len(answers)) == (18, 54, 8)
    projects = data.projects
    assert [projects[id_].lecturer for id_ in ("PS03", "PS05", "PS45", "PS47")] == [
        *("Dr Amara Okafor", "Prof James Whitfield", "Dr Sarah Smith", "Dr Simon Smith")
    ]
    assert projects["PS21"].supervision == {"Dr Tom Baxter": 1, "Dr Elena Rossi": 1}
    assert [(projects[id_].minimum, projects[id_].places) for id_ in ("PS08", "PS12")] == [
        (2, 3),
        (0, 4),
    ]
    assert projects["PS02"].extra == {"Research area": "Cognitive", "Pre-requisites": "PSY201"}
    left_out = sorted(each.left_out for each in data.students.values() if each.left_out)
    assert left_out == [((1, "Own project (agreed with Dr Chen)"),), ((1, "PS99"),)]
