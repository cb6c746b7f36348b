"""Ruling a name out by its words must never hide one that the index holds."""

from hypothesis import given
from hypothesis import strategies as st

from allocation.domain.round_data import LecturerData, ProjectData, StudentData
from allocation.files.detect.name_index import OF_PEOPLE, NameIndex, of_projects

pieces = ["Dr", " ", ",", ".", "0", "12", "ß", "e", "\u0301", "İ", "Jo", "-", "@"]
texts = st.lists(st.sampled_from(pieces), max_size=5).map("".join)


@given(texts, texts, texts)
def test_a_record_is_found_by_each_of_its_names(id_, name, other):
    for record, naming in (
        (StudentData(id_, name, extra={"Username": other}), OF_PEOPLE),
        (ProjectData(id_, "L1", title=name), of_projects({"L1": LecturerData("L1", name=other)})),
    ):
        for each, is_exact in naming.names_of(record):
            if each.strip() if is_exact else naming.loosen(each):
                assert NameIndex({id_: record}, naming).named(each) == [id_]


def test_a_heading_builds_no_index():
    index = NameIndex({"S1": StudentData("S1", "Jo Park")}, OF_PEOPLE)
    assert index.named("Choice 1") == []
    assert "exact" not in vars(index)
    assert index.named("Park, Prof Jo") == ["S1"]
