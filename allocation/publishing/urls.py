from django.urls import path

from allocation.access.routes import round_routes, run_routes
from allocation.publishing import views

urlpatterns = [
    round_routes(path("runs/published/", views.publications, name="publications")),
    run_routes(path("publish/", views.publish, name="publish")),
]
