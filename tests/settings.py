"""The real settings, over a data folder that lasts as long as the tests."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="placewell-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["PLACEWELL_DATA_DIR"] = _folder
for _variable in ("REDIS_URL", "PLACEWELL_ALLOWED_HOSTS"):
    os.environ.pop(_variable, None)

from allocation.site.settings import *  # noqa: E402, F403
from allocation.site.settings import DATABASES  # noqa: E402

SECRET_KEY = "only for tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# A file, as in real use: SQLite in memory locks differently between threads.
DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
