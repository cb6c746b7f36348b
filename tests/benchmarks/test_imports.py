import pytest

from allocation.domain import limits
from allocation.files.reading import read_round
from benchmarks.importing import growth, workbooks
from benchmarks.importing.layouts import LAYOUTS, invented_round


@pytest.mark.parametrize("layout", ["workbook", "forms", "rows"])
def test_each_layout_holds_the_rounds_choices(layout):
    data = invented_round(30)
    reading = read_round(LAYOUTS[layout](data))
    assert (reading.data.students, reading.problems.errors) == (data.students, [])


@pytest.mark.slow
def test_an_upload_is_measured_in_a_database_of_its_own(run_benchmark, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "nonsense")
    printed = run_benchmark("imports --students 10 --repeats 1 --layouts grid")
    assert printed.column("Students") == ["10", "100"]
    assert len(printed.column("Must")) == 4
    assert len(printed.column("Times as fast")) == 2


@pytest.mark.parametrize("figure", ["Preview", "Import", "Undo", "Memory"])
def test_each_figure_is_held_to_its_growth(run_benchmark, monkeypatch, figure):
    small = dict.fromkeys(("Preview", "Import", "Undo", "Memory"), 1)
    measured = iter([small, dict.fromkeys(small, 15) | {figure: 16}])
    monkeypatch.setattr(growth, "_measure", lambda files, repeats: next(measured))
    monkeypatch.setattr(growth, "_measure_first_release", lambda files, repeats: small)
    printed = run_benchmark("imports --students 10 --layouts rows")
    missed = [row["Figure"] for row in printed.rows if "missed" in row.get("Must", "")]
    assert (printed.status, [each.partition(":")[0] for each in missed]) == (1, [figure])


@pytest.mark.parametrize(("most_seconds", "status"), [(1_000, 0), (-1, 1)])
def test_readers_are_compared_and_a_refusal_is_judged(
    run_benchmark, monkeypatch, most_seconds, status
):
    monkeypatch.setattr(limits, "MAX_ROWS", 1_000)
    monkeypatch.setattr(workbooks, "_SECONDS_TO_REFUSE", most_seconds)
    printed = run_benchmark("workbooks --students 10 --repeats 1")
    assert (printed.status, printed.column("Reader")[:2]) == (status, ["Placewell", "openpyxl"])


def test_missing_public_data_is_named(run_benchmark, tmp_path):
    printed = run_benchmark("public-files --data", tmp_path)
    assert printed.status == 2
    assert "matching-tutorial" in printed.errors
