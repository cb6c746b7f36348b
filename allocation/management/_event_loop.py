"""Waitress's main loop, without its look at every idle connection twice for each request.

In a rush, browsers hold hundreds of them.
"""

import select
import time
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel


def loop(timeout: float, map: dict[int, Any], use_poll: bool) -> None:
    """In place of `wasyncore.loop`. `map` has each socket's handler, by its descriptor."""
    if not hasattr(select, "poll"):
        wasyncore.loop(timeout, use_poll, map)
        return
    poller, watched, lively, next_sweep = select.poll(), dict[int, int](), set[int](), 0.0
    while map:
        if time.monotonic() >= next_sweep:  # for those that have been idle for too long
            next_sweep = time.monotonic() + timeout
            lively.update(map)
        for descriptor in list(lively):
            handler = map.get(descriptor)
            if events := _events_for(handler):
                poller.register(descriptor, events)
                watched[descriptor] = events
            elif watched.pop(descriptor, 0):
                poller.unregister(descriptor)
            if handler is None or (events == select.POLLIN and isinstance(handler, HTTPChannel)):
                lively.remove(descriptor)  # only the browser can change anything now
        for descriptor, events in poller.poll(timeout * 1000):
            lively.add(descriptor)
            if (handler := map.get(descriptor)) is not None:
                wasyncore.readwrite(handler, events)
                if handler.accepting:
                    lively.update(map.keys() - watched.keys())


def _events_for(handler: Any) -> int:
    if handler is None:
        return 0
    reading = select.POLLIN if handler.readable() else 0
    return reading | (select.POLLOUT if handler.writable() else 0)
