"""The `placewell` command, which is also `python manage.py`."""

import os
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

from django.conf import settings
from django.core.management import execute_from_command_line, load_command_class

from allocation.site import folders
from allocation.site.environment import SettingError

_NEED_NO_SET_UP = {"solve", "verify", "generate"}
_USAGE = """\
usage: placewell COMMAND [--help]

  serve           run the web app
  worker          run a separate worker (needs REDIS_URL)
  solve           allocate from files, with no server
  verify          list the blocking pairs of an allocation
  generate        write a random instance
  changepassword  set the password of the account with this email address

`placewell help --commands` lists Django's own commands too."""


def main() -> None:
    argv = ["placewell", *sys.argv[1:]]
    command = argv[1] if len(argv) > 1 else "help"
    if command in {"help", "--help", "-h"} and len(argv) <= 2:
        print(_USAGE)
    elif command == "--version":
        print(_version())
    elif command in _NEED_NO_SET_UP:
        settings.configure(USE_I18N=False)
        load_command_class("allocation", command).run_from_argv(argv)
    else:
        if command == "serve" and "--demo" in argv:
            os.environ[folders.DEMO_VARIABLE] = "1"
        os.environ["DJANGO_SETTINGS_MODULE"] = "allocation.site.settings"
        try:
            folders.prepare_data_folder()
        except OSError as error:
            sys.exit(
                f"Cannot use the data folder {folders.data_folder()}: {error.strerror}. "
                "Set PLACEWELL_DATA_DIR to a folder that you can write to."
            )
        try:
            import_module("allocation.site.settings")
        except SettingError as error:
            print(error, file=sys.stderr)
            sys.exit(2)
        execute_from_command_line(argv)


def _version() -> str:
    try:
        return f"placewell {version('placewell')}"
    except PackageNotFoundError:
        return "placewell (from a checkout)"
