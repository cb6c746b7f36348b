"""What monitoring asks, and what people see while the database is away."""

import sys

from django.contrib.auth.decorators import login_not_required
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults
from django.views.decorators.http import require_safe

from allocation.operations.health import database_answers, worker_is_listening
from allocation.site import disk


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Pages work without a worker and on a low disk, so only `?strict` makes those failures."""
    database = database_answers()
    worker, room = database and worker_is_listening(), disk.room()
    can_save, is_well = database and room != disk.Room.FULL, worker and room == disk.Room.ENOUGH
    status = "ok" if is_well else "degraded" if can_save else "down"
    passes = is_well if "strict" in request.GET else can_save
    body = {"status": status, "database": database, "worker": worker}
    if room != disk.Room.ENOUGH:
        body["disk"] = room
    return JsonResponse(body, status=200 if passes else 503)


def server_error(request: HttpRequest) -> HttpResponse:
    is_full = disk.is_the_cause(sys.exception())
    if is_full or isinstance(sys.exception(), InterfaceError | OperationalError):
        page = render_to_string("503.html", {"disk_is_full": is_full})
        return HttpResponse(page, status=503, headers={"Retry-After": "30"})
    return defaults.server_error(request)
