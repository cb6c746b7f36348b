import pytest

from benchmarks.__main__ import main


@pytest.mark.slow
def test_the_benchmark_runs_and_its_baseline_agrees(monkeypatch, capsys):
    monkeypatch.setattr("benchmarks.solving.markers._FLAGS", ())  # a process each
    assert main(["markers", "--students", "60", "--seeds", "1"]) == 0
    printed = capsys.readouterr().out
    assert "1 of 1 agree" in printed
    assert "| 60 | none | 60 | 1 of 1 |" in printed
