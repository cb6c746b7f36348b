from django.urls import path

from allocation.access import views

urlpatterns = [
    path("go/<str:token>/", views.personal_link, name="personal_link"),
    path("leave/", views.leave, name="leave"),
]
