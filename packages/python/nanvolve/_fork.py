"""Keeps `fork` apart from V8, whose locks a child could never get if another thread held them."""

from __future__ import annotations

import os
import threading


class _Gate:
    """Threads use V8 inside `with gate`. A fork waits for those that are inside, and others wait for the fork."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: list[int] = []
        self._forking: list[int] = []

    def __enter__(self) -> None:
        thread = threading.get_ident()
        with self._changed:
            while self._forking and thread not in self._inside:
                self._changed.wait()
            self._inside.append(thread)

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._inside.remove(threading.get_ident())
            if self._forking:
                self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._forking.append(threading.get_ident())
            self._changed.notify_all()
            self._changed.wait_for(lambda: set(self._inside) <= set(self._forking))

    def open_in_parent(self) -> None:
        with self._changed:
            self._forking.remove(threading.get_ident())
            self._changed.notify_all()

    def open_in_child(self) -> None:
        self._changed = threading.Condition()
        self._inside = [thread for thread in self._inside if thread == threading.get_ident()]
        self._forking = []


gate = _Gate()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=gate.close, after_in_parent=gate.open_in_parent, after_in_child=gate.open_in_child)
