import json
import signal
import subprocess

import pytest

from allocation.files.rows.glasgow import write_glasgow
from tests.cast import hard_instance
from tests.commands.running import placewell
from tests.processes import PLACEWELL


@pytest.mark.slow
def test_ctrl_c_writes_the_best_allocation_so_far(tmp_path):
    (hard := tmp_path / "hard.txt").write_text(write_glasgow(hard_instance()))
    output = tmp_path / "best.csv"
    arguments = [hard, "--method", "exact", "--goal", "min-size", "--json", "--output", output]
    with subprocess.Popen(
        [*PLACEWELL, "solve", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits "ignore".
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any(line.startswith("Placed ") for line in process.stderr)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=120)[0])
        finally:
            process.kill()
    assert (process.returncode, result["timed_out"], result["optimal"]) == (130, True, False)
    assert (
        f"{result['placed']} of 1,000 placed"
        in placewell("verify", hard, "--allocation", output).output
    )
