"""The disk fills up: a small one, which only the process under test has mounted."""

import io
import json
import subprocess
from contextlib import suppress
from pathlib import Path
from urllib.error import HTTPError

import psycopg
import pytest
from django.db import OperationalError

from allocation.site import disk
from tests.cast import PASSWORD
from tests.processes import HURRIED, environment, serving, wait_for
from tests.support import program, unavailable
from tests.visitor import Visitor

pytestmark = pytest.mark.slow


def on_a_disk_of(size, folder):
    """The start of a command that has its data folder there."""
    (folder / "data").mkdir()
    mounting = f'mount -t tmpfs -o size={size},mode=700 small "$PLACEWELL_DATA_DIR" && exec "$@"'
    command = [program("unshare"), "--map-root-user", "--mount", "sh", "-c", mounting, "sh"]
    if subprocess.run([*command, "true"], env=environment(folder, DATABASE_URL="")).returncode:
        unavailable("this user may not mount a file system")
    return [*command, *HURRIED]


def fill(path):
    with suppress(OSError), path.open("wb", buffering=0) as file:
        while True:
            file.write(bytes(65536))


def health_of(server):
    try:
        return 200, json.loads(Visitor(server.address).fetch("/health/"))
    except HTTPError as refusal:
        return refusal.code, json.loads(refusal.read())


def test_a_full_disk_is_named_and_nothing_is_lost(tmp_path):
    command = on_a_disk_of("20m", tmp_path)
    with serving(tmp_path, command=command, DATABASE_URL="", is_faultless=False) as server:
        filler = Path(f"/proc/{server.process.pid}/root{tmp_path}/data/filler")
        (visitor := Visitor(server.address)).go(server.set_up_link)
        visitor.post(name="First Person", email="first@example.org", password=PASSWORD)
        visitor.go("/rounds/new/")
        assert "disk is nearly full" in visitor.post(name="Before")
        assert health_of(server)[1]["status"] == "degraded"

        visitor.go("/rounds/1/import/")
        rows = "".join(f"S{number},Invented {number} {'x' * 200}\n" for number in range(4000))
        (file := io.BytesIO(f"Student,Name\n{rows}".encode())).name = "students.csv"
        fill(filler)
        with pytest.raises(HTTPError, match="503") as refusal:
            for _ in range(20):  # until the journal has no room left over
                file.seek(0)
                visitor.post("/rounds/1/import/", sources=file)
        assert "Its disk is full" in refusal.value.read().decode()
        assert disk.IS_FULL in server.output
        wait_for(lambda: health_of(server)[0] == 503, "the health check to fail", 10)
        assert health_of(server)[1].items() >= {("status", "down"), ("disk", "full")}
        assert all(text in visitor.go("/rounds/1/") for text in ("Nobody can save", "Before"))

        filler.unlink()
        wait_for(lambda: health_of(server)[0] == 200, "the health check to pass", 10)
        visitor.go("/rounds/new/")
        assert "Afterwards" in visitor.post(name="Afterwards")


def test_a_first_start_on_a_full_disk_says_so(tmp_path):
    command = [*on_a_disk_of("100k", tmp_path), "serve", "--port", "0"]
    variables = environment(tmp_path, DATABASE_URL="")
    done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=120)
    assert (done.returncode, disk.IS_FULL in done.stderr) == (2, True), done.stderr
    assert "Traceback" not in done.stderr


def test_a_refusal_by_postgresql_is_remembered(monkeypatch):
    monkeypatch.setattr(disk, "_last_refusal", [-float("inf")])
    (error := OperationalError()).__cause__ = psycopg.errors.DiskFull()
    assert not disk.is_the_cause(OperationalError())
    assert disk.room() != disk.Room.FULL
    assert disk.is_the_cause(error)
    assert disk.room() == disk.Room.FULL
