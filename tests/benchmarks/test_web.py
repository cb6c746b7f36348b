"""The benchmarks of the web app, on a few students."""

from benchmarks.web.students import Visit


def measured(printed, figure):
    return next(row["Measured"] for row in printed.rows if figure in row.get("Figure", ""))


def test_pages_finds_and_opens_the_coordinator_s_pages(run_benchmark):
    printed = run_benchmark("pages --students 20 --set-ups embedded --repeats 1 --slowest 200")
    assert printed.status == 0
    assert {"publish", "run_compare", "import_preview"} <= set(printed.column("Page"))


def test_load_notices_a_list_that_is_not_the_one_submitted(run_benchmark, monkeypatch):
    make, visits = Visit.make, []

    def make_and_misremember_the_first(visit, port):
        make(visit, port)
        visits.append(visit)
        if visit is visits[0]:
            visit.wanted.reverse()

    monkeypatch.setattr(Visit, "make", make_and_misremember_the_first)
    printed = run_benchmark("load --students 20 --seconds 1 --set-ups embedded --mail embedded")
    faults = [measured(printed, each) for each in ("errors", "lists lost", "receipts not mailed")]
    assert (printed.status, faults) == (1, ["0", "1", "0"])
