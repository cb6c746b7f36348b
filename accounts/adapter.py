from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest

_QUIET_MESSAGES = {"account/messages/logged_in.txt"}


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: str = "",
        *args: Any,
        **kwargs: Any,
    ) -> None:
        if message_template not in _QUIET_MESSAGES:
            super().add_message(request, level, message_template, *args, **kwargs)
