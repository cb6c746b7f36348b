"""The `placewell` command, which is also `python manage.py`.

Each function imports what it needs, so that a command that works on files starts quickly.
"""

import gc
import os
import sys
from importlib import import_module
from typing import NoReturn

from allocation.site import system

_SETTINGS = "allocation.site.settings"
_NEED_NO_SET_UP = {"solve", "verify", "markers", "generate"}
_USAGE = """\
usage: placewell COMMAND [--help]

  serve           run the web app
  worker          run a separate worker (needs REDIS_URL)
  solve           allocate from files, with no server
  verify          list the blocking pairs of an allocation
  markers         give each placed student a second marker
  generate        write a random instance
  backup          write everything to one file
  restore         put a backup in place of everything
  person          export or erase everything held on one email address
  testmail        send one message, and name the cause if it does not go
  link            print a link that creates the administrator or sets a password
  migrate         prepare the database for gunicorn and workers
  check --deploy  name unsafe or missing settings

`placewell help --commands` lists Django's own commands too."""


def main() -> None:
    system.print_any_letter()
    argv = ["placewell", *sys.argv[1:]]
    command = argv[1] if len(argv) > 1 else "help"
    if command in {"help", "--help", "-h"} and len(argv) <= 2:
        print(_USAGE)
    elif command == "--version":
        print(_version())
    elif command in _NEED_NO_SET_UP:
        import_module("allocation.management._starting").run(argv)
    else:
        _run_with_site(argv)


def _run_with_site(argv: list[str]) -> None:
    from django.core.management import execute_from_command_line

    from allocation.site import disk, folders

    if argv[1] == "serve" and "--demo" in argv:
        os.environ[folders.DEMO_VARIABLE] = "1"
    os.environ["DJANGO_SETTINGS_MODULE"] = _SETTINGS
    prepare()
    try:
        execute_from_command_line(argv)
    except Exception as error:
        if disk.is_the_cause(error):
            _stop_for_space()
        raise


def prepare() -> None:
    """Make the data folder and read the settings, or stop with the reason."""
    from allocation.site import disk, folders
    from allocation.site.environment import SettingError

    os.umask(0o077)  # the database, its journal and backups are for this user alone
    try:
        folders.prepare_data_folder()
    except OSError as error:
        if disk.is_the_cause(error):
            _stop_for_space()
        _stop(
            f"Cannot use the data folder {folders.data_folder()}: {error.strerror}. "
            "Set PLACEWELL_DATA_DIR to a folder that you can write to."
        )
    try:
        import_module(os.environ.setdefault("DJANGO_SETTINGS_MODULE", _SETTINGS))
    except SettingError as error:
        _stop(str(error))


def settle_in() -> None:
    """Call when a server has loaded its code, and before it forks.

    Python's default is to search the whole heap for cycles again and again while a page builds
    a large round's objects, which can take longer than the page.
    """
    from django.conf import settings

    import_module(settings.ROOT_URLCONF)
    gc.freeze()
    gc.set_threshold(300_000, 3, 10)


def _stop_for_space() -> NoReturn:
    from allocation.site import disk, folders

    _stop(f"{disk.IS_FULL} Free some space for {folders.data_folder()}, and try again.")


def _stop(reason: str) -> NoReturn:
    print(f"Error: {reason}", file=sys.stderr)
    sys.exit(2)


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return f"placewell {version('placewell')}"
    except PackageNotFoundError:
        return "placewell (from a checkout)"
