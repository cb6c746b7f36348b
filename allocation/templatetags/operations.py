from django import template
from django.conf import settings

from allocation.operations.health import worker_is_listening

register = template.Library()


@register.inclusion_tag("components/worker_warning.html")
def worker_warning() -> dict[str, bool]:
    return {"listening": worker_is_listening(), "embedded": not settings.REDIS_URL}
