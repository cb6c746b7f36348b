from django.urls import include, path

from allocation.views import health

handler500 = health.server_error

urlpatterns = [
    path("health/", health.health, name="health"),
    path("accounts/", include("accounts.urls")),
    path("", include("allocation.views.urls")),
]
