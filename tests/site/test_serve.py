import subprocess
from urllib.error import HTTPError

import pytest

from tests.cast import PASSWORD
from tests.processes import PLACEWELL, environment, serving
from tests.visitor import Visitor


@pytest.mark.slow
@pytest.mark.database
def test_the_first_start_gives_a_one_time_link_and_keeps_its_data_private(tmp_path):
    (tmp_path / "data").mkdir(mode=0o755)
    with serving(tmp_path, command=PLACEWELL) as server:
        link, visitor = server.set_up_link, Visitor(server.address)
        visitor.go(link)
        assert "First Person" in visitor.post(
            name="First Person", email="first@example.org", password=PASSWORD
        )
        with pytest.raises(HTTPError, match="404"):
            Visitor(server.address).go(link)
        assert visitor.fetch("/health/?strict") == (
            b'{"status": "ok", "database": true, "worker": true}'
        )
        everything = [tmp_path / "data", *(tmp_path / "data").iterdir()]
        assert [path for path in everything if path.stat().st_mode & 0o077] == []

        again = [*PLACEWELL, "serve", "--port", server.address.rpartition(":")[2]]
        refused = subprocess.run(again, env=environment(tmp_path), capture_output=True, text=True)
        assert (refused.returncode, "Choose another with --port" in refused.stderr) == (2, True)

    with serving(tmp_path) as server:
        assert "set-up" not in server.output
        assert "First Person" in visitor.go(server.address)  # the same key, so still signed in
        server.process.terminate()
        assert server.process.wait() == 0
