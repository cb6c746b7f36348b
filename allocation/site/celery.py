import os
from enum import StrEnum

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "allocation.site.settings")

EXECUTE_RUN = "placewell.execute_run"
SEND_MAIL = "placewell.send_mail"
WORK_ON_UPLOAD = "placewell.work_on_upload"


class Queue(StrEnum):
    RUNS = "runs"
    CHORES = "chores"
    """Mail and long imports, which must not wait behind a solve."""


app = Celery("placewell", fixups=[])  # its Django fix-up would import from the current folder
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["allocation"])
