from django.urls import path

from allocation.demo import views

urlpatterns = [
    path("demo/", views.start, name="demo_start"),
    path("demo/<slug:role>/", views.demo_role, name="demo_role"),
]
