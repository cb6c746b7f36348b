from allocation.models.columns import instances_of, rows_of
from tests.cast import SMALL_ROUND, stored_round


def test_rows_and_instances_are_as_django_reads_them(coordinator):
    round_ = stored_round(coordinator, SMALL_ROUND)
    round_.lecturers.filter(code="L1").update(load="2.5")
    for rows in (round_.lecturers.all(), round_.projects.all(), round_.students.order_by("-name")):
        names = [field.attname for field in rows.model._meta.concrete_fields]
        expected = list(rows.values_list(*names))
        assert repr(rows_of(rows, *names)) == repr(expected)
        found = [tuple(getattr(each, name) for name in names) for each in instances_of(rows)]
        assert found == expected
    assert rows_of(round_.students.none(), "pk") == instances_of(round_.students.filter(pk=0)) == []


def test_instances_share_nothing_and_can_be_saved(coordinator, django_assert_num_queries):
    round_ = stored_round(coordinator, SMALL_ROUND)
    first, second, _ = instances_of(round_.projects.all(), "description", round=round_)
    with django_assert_num_queries(0):
        assert first.round is round_
    first.tags.append("Sea")
    first.save()
    assert (second.tags, round_.projects.get(code="P1").tags) == ([], ["Sea"])
    assert first.description == "Forecast the **tides**."
