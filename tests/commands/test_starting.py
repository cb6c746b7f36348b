"""What a command leaves unloaded, which only a process of its own can show."""

import json
import subprocess
import sys

import pytest

from allocation import solver
from tests.commands.running import placewell
from tests.processes import environment
from tests.support import ROOT

UNUSED = {
    "asyncio.base_events",
    "celery",
    "numpy.f2py.f2py2e",
    "openpyxl.chart",
    "scipy.linalg",
    "xlrd.book",
}
THEN_LOOK = """
import json, sys
from allocation.site.cli import main
main()
loaded = sorted(sys.modules)
import numpy, scipy.sparse.csgraph
print(json.dumps([
    loaded,
    scipy.sparse.csgraph.laplacian(numpy.ones((2, 2))).tolist(),
    int(numpy.ma.masked_less([1, 2, 3], 2).sum()),
    hasattr(numpy.polynomial, "nonsense"),
]))
"""


def test_every_public_name_of_the_solver_is_there():
    assert all(hasattr(solver, name) and name in dir(solver) for name in solver.__all__)
    assert not hasattr(solver, "nonsense")


def run(folder, *arguments):
    command = [sys.executable, "-c", THEN_LOOK, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=environment(folder), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return json.loads(done.stdout.splitlines()[-1])


@pytest.mark.slow
def test_solve_loads_a_deferred_module_only_when_it_is_used(tmp_path):
    placewell("generate", "--students", 20, "--output", workbook := tmp_path / "round.xlsx")
    loaded, *later = run(tmp_path, "solve", workbook)
    assert not UNUSED.intersection(loaded)
    assert later == [[[1, -1], [-1, 1]], 5, False]

    run(tmp_path, "solve", workbook, "--output", result := tmp_path / "result.xlsx")
    loaded, *_ = run(tmp_path, "verify", workbook, "--allocation", result)
    assert not {"highspy", "pulp", "scipy"}.intersection(loaded)
