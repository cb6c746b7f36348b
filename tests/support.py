"""Where things are, and what to do when one is missing."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CLEAN_CASE = ROOT / "tests/data/import-cases/clean"


def unavailable(reason):
    """A user's machine may lack a service; CI may not."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or unavailable(f"{names[0]} is not installed")


def public_data(name):
    """Public data is under its own licences, so it is kept beside the project and is optional."""
    path = ROOT.parent / "shared/data" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is not in ../shared/data")
    return path
