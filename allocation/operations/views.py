"""What monitoring asks, and what people see while the database is away."""

import sys

from django.contrib.auth.decorators import login_not_required
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults
from django.views.decorators.http import require_safe

from allocation.operations.health import database_answers, worker_is_listening


@login_not_required
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """Pages work without a worker, so only `?strict` makes that a failure."""
    database = database_answers()
    worker = database and worker_is_listening()
    status = "ok" if worker else "degraded" if database else "down"
    passes = worker if "strict" in request.GET else database
    body = {"status": status, "database": database, "worker": worker}
    return JsonResponse(body, status=200 if passes else 503)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), InterfaceError | OperationalError):
        return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "30"})
    return defaults.server_error(request)
