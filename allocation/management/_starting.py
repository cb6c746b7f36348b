"""Starts a command that works on files. On a small round, loading code is most of its time."""

import gc
import os
from importlib import import_module

from allocation.management._deferring import defer

_SELDOM_USED = {
    "asgiref.sync": (
        "async_to_sync",
        "iscoroutinefunction",
        "markcoroutinefunction",
        "sync_to_async",
    ),
    "asyncio": (),
    "charset_normalizer": (),
    "dateutil.parser": (),
    "django.core.checks.caches": (),
    "django.core.checks.database": (),
    "django.core.checks.translation": (),
    "numpy.f2py": (),
    "numpy.ma": (),
    "numpy.polynomial": (),
    "numpy.testing": (),
    "openpyxl.reader.excel": ("load_workbook",),
    "openpyxl.styles": (),
    "openpyxl.workbook": ("Workbook",),
    "scipy.sparse.csgraph._laplacian": ("laplacian",),
    "xlrd": (),
}


def run(argv: list[str]) -> None:
    # Nothing here multiplies dense matrices, and idle BLAS threads spin as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    defer(_SELDOM_USED)
    gc.disable()  # code is never garbage, so it is not searched for cycles, now or at exit
    import_module("django.conf").settings.configure(USE_I18N=False)
    command = import_module(f"allocation.management.commands.{argv[1]}").Command()
    # There are none, and looking for them would load asyncio.
    import_module("django.db").connections.close_all = lambda: None
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
    gc.enable()
    command.run_from_argv(argv)
