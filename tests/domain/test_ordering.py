import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation.domain.ordering import changed, decode, encode, members, restricted


@pytest.mark.parametrize(
    ("before", "verb", "member", "after"),
    [
        ("", "add", 1, "1"),
        ("1,2", "add", 1, "1,2"),
        ("1,2,3", "up", 3, "1,3,2"),
        ("1,2", "up", 1, "1,2"),
        ("1=2,3", "up", 3, "3,1=2"),
        ("1=2,3", "up", 2, "2,1,3"),
        ("1,2=3", "down", 1, "2=3,1"),
        ("1,2", "down", 2, "1,2"),
        ("1,2,3", "tie", 2, "1=2,3"),
        ("1,2", "tie", 1, "1,2"),
        ("1=2=3", "untie", 1, "2=3,1"),
        ("1,2,3", "remove", 2, "1,3"),
        ("1", "remove", 9, "1"),
        ("1,2", "juggle", 2, "1,2"),
    ],
)
def test_changes(before, verb, member, after):
    assert encode(changed(decode(before), verb, member)) == after


@given(
    st.lists(st.tuples(st.sampled_from(["add", "up", "down", "tie", "untie"]), st.integers(1, 5)))
)
def test_no_change_loses_or_doubles_a_member(changes):
    order = ()
    for verb, member in changes:
        order = decode(encode(changed(order, verb, member)))
    assert sorted(members(order)) == sorted({member for verb, member in changes if verb == "add"})


def test_restricting_keeps_each_allowed_member_where_it_first_comes():
    assert restricted(decode("1=1=9,9,2=1"), {1, 2}) == ((1,), (2,))


@pytest.mark.parametrize("text", [",", "1,", "1==2", "a", "-1", "１", "1\n", "9" * 19])
def test_a_garbled_list_is_refused(text):
    with pytest.raises(ValueError, match="not an encoded list"):
        decode(text)
