"""The `placewell` command with its waits cut short, so that a test of recovery takes seconds."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    import django

    from allocation.site import cli

    cli.prepare()
    django.setup()
    from allocation.services import health, housekeeping

    housekeeping.INTERVAL_SECONDS = 0.3
    health.WORKER_SILENCE_SECONDS = 2
    cli.main()
