from django.apps import AppConfig
from django.core.checks import Tags, register

from allocation.site.checks import for_deployment


class AllocationConfig(AppConfig):
    name = "allocation"

    def ready(self) -> None:
        register(for_deployment, Tags.security, deploy=True)
