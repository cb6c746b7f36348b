import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "allocation.site.settings")

EXECUTE_RUN = "placewell.execute_run"

app = Celery("placewell")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["allocation"])
