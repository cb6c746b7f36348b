import socket
import threading
from contextlib import closing
from http.client import HTTPConnection

from allocation.management import _web_server

_LARGE = 20_000_000  # more than the system and Waitress hold at once


def _zeros(environ, start_response):
    size = int(environ["PATH_INFO"][1:])
    start_response("200 OK", [("Content-Length", str(size))])
    return [bytes(size)]


def test_the_server_answers_old_and_new_connections_and_ends_idle_ones(monkeypatch):
    monkeypatch.setattr(_web_server, "get_wsgi_application", lambda: _zeros)
    listener = socket.create_server(("127.0.0.1", 0))
    server, address = _web_server.web_server(listener), listener.getsockname()
    (thread := threading.Thread(target=server.run, daemon=True)).start()

    def fetch(connection, size):
        connection.request("GET", f"/{size}")
        assert len(connection.getresponse().read()) == size

    with closing(HTTPConnection(*address, timeout=60)) as kept:
        for size in (1, _LARGE, 0, 1, 100_000):
            fetch(kept, size)
            with closing(HTTPConnection(*address, timeout=60)) as new:
                fetch(new, size)
        server.adj.channel_timeout = 0
        assert kept.sock.recv(1) == b""
    server.trigger.pull_trigger(server._map.clear)
    thread.join()
    server.task_dispatcher.shutdown()
    server.close()
