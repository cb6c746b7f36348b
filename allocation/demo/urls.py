from django.urls import path

from allocation.demo import views

urlpatterns = [path("demo/<slug:role>/", views.demo_role, name="demo_role")]
