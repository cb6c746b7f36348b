from allauth.account import views as allauth
from django.urls import path

from accounts import views

# Only those of allauth's pages that work without a mail server.
urlpatterns = [
    path("login/", allauth.login, name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("signup/", views.no_sign_up, name="account_signup"),
    path("password/change/", allauth.password_change, name="account_change_password"),
    path("password/choose/<uidb64>/<token>/", views.choose_password, name="choose_password"),
    path("set-up/<token>/", views.set_up, name="set_up"),
    path("coordinators/", views.coordinators, name="coordinators"),
    path("coordinators/<int:user_id>/link/", views.password_link, name="password_link"),
]
