"""Rounds whose ids, names and columns are as awkward as people may make them."""

from hypothesis import strategies as st

from allocation.domain.round_data import (
    CohortOrder,
    LecturerData,
    OrderKind,
    PinData,
    ProjectData,
    RoundData,
    StudentData,
    tiers_by_score,
)
from allocation.domain.text import id_key

IDS = [
    *("1", "2", "007", "7", "1.10", "1.1", "1e3", "P1", "A-1", "1-Mar", "Jo Park", "é", "a;b"),
    *("a,b", "+44", "@x", "#N/A", "NA", "None", "-", "0", "Student", "1st", "same"),
]
TEXTS = ["", "Maps", "=1+1", "Dr", "P1", "12", "Name", "Zoë O’Neil", "anonymous", 'a "b", c']
HEADINGS = ["Rank", "Project", "Supervisor", "First choice", "ID", "Timestamp", "P1", "Surname"]


@st.composite
def rounds(draw):
    def some(items, least=0, **options):
        if not items:
            return []
        return draw(st.lists(st.sampled_from(items), min_size=least, max_size=4, **options))

    def one(items):
        return draw(st.sampled_from(items))

    def withdrawn():
        return draw(st.integers(0, 5)) == 5

    lecturer_ids, project_ids, student_ids = (some(IDS, 1, unique_by=id_key) for _ in range(3))
    headings = some(HEADINGS, unique=True)
    order = one([None, *(CohortOrder(kind, "Mark") for kind in OrderKind)])
    students = {}
    for id_ in student_ids:
        extra = {heading: one(TEXTS) for heading in headings} | {"Mark": one(["", "61.5", "007"])}
        students[id_] = StudentData(
            id_,
            one([text for text in TEXTS if text not in IDS]),
            one(["", "a@example.org", "b@example.org"]),
            one(TEXTS),
            tiers_by_score((each, one([1, 2, 3])) for each in some(project_ids, unique=True)),
            {heading: text for heading, text in extra.items() if text},
            withdrawn(),
        )
    projects = {
        id_: ProjectData(
            id_,
            one(lecturer_ids),
            one([0, 1, 30]),
            one(TEXTS),
            one([*TEXTS, "Two\n\n  paragraphs"]),
            tuple(some(["Maths", "Arts, joint"], unique=True)),
            withdrawn(),
        )
        for id_ in project_ids
    }
    lecturers = {
        id_: LecturerData(
            id_,
            one([0, 2]),
            one(TEXTS),
            one(["", "a@example.org"]),
            {each: one([2, 5, 9]) for each in some(student_ids)},
            withdrawn(),
        )
        for id_ in lecturer_ids
    }
    vetoes = {(each, one(project_ids)): one(TEXTS) for each in some(student_ids[1:])}
    data = RoundData(lecturers, projects, students, (*headings, "Mark"), order, {}, vetoes)
    roomy = [
        id_
        for id_, each in projects.items()
        if each.places and lecturers[each.lecturer].load and data.is_offered(id_)
    ]
    if pinned := some(roomy):
        data.pins[student_ids[0]] = PinData(pinned[0], one(TEXTS))
    return data
