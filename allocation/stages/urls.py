from django.urls import path

from allocation.access.routes import round_routes
from allocation.stages import views

urlpatterns = [
    round_routes(
        path("online/", views.stage_list, name="stages"),
        path("online/browse/", views.invite_to_browse, name="stage_browse"),
        path("online/stages/<slug:kind>/", views.stage_detail, name="stage"),
        path("online/stages/<slug:kind>/close/", views.close, name="stage_close"),
        path("online/stages/<slug:kind>/remind/", views.remind, name="stage_remind"),
        path("online/stages/<slug:kind>/links.csv", views.download_links, name="stage_links"),
    )
]
