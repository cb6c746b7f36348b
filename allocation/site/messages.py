"""Django's storage of messages, with a cookie that no other host of the university can set."""

from django.contrib.messages.storage import cookie, fallback, session


class _CookieStorage(cookie.CookieStorage):
    cookie_name = "__Host-messages"


class HttpsStorage(fallback.FallbackStorage):
    storage_classes = (_CookieStorage, session.SessionStorage)
