"""Waitress, set up for a rush of students."""

import socket
from typing import Any

from django.core.wsgi import get_wsgi_application
from waitress.channel import HTTPChannel
from waitress.server import create_server

from allocation.domain import limits
from allocation.management import _event_loop
from allocation.site import system

# Room above the upload limit, so that most files past it get our message and not the server's.
_LARGEST_REQUEST = 4 * limits.MAX_BYTES


class _Channel(HTTPChannel):
    def writable(self) -> bool:
        """Not while a thread sends its own reply: the main loop would spin, and starve it."""
        is_backed_up = self.total_outbufs_len >= self.adj.outbuf_high_watermark
        return (not self.requests or is_backed_up or self.will_close) and super().writable()


def web_server(listener: socket.socket) -> Any:
    server: Any = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        connection_limit=system.make_room_for_connections(),
        channel_timeout=10,
        cleanup_interval=1,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # the settings decide on X-Forwarded-Proto
        ident="",
        max_request_body_size=_LARGEST_REQUEST,
    )
    server.channel_class, server.asyncore = _Channel, _event_loop
    return server
