import pytest

from benchmarks.__main__ import main


class Printed:
    """A benchmark's exit status and output, with each Markdown row as a dictionary."""

    def __init__(self, status, captured):
        self.status, self.text, self.errors = status, captured.out, captured.err
        self.rows = []
        for block in self.text.split("\n\n"):
            if block.startswith("|"):
                headings, _, *rows = (line[2:-2].split(" | ") for line in block.splitlines())
                self.rows += [dict(zip(headings, row, strict=True)) for row in rows]

    def column(self, heading):
        return [row[heading] for row in self.rows if row.get(heading)]


@pytest.fixture
def run_benchmark(capsys):
    def run(command, *more):
        return Printed(main([*command.split(), *map(str, more)]), capsys.readouterr())

    return run
