from django.urls import path

from allocation.operations import views

urlpatterns = [path("health/", views.health, name="health")]
