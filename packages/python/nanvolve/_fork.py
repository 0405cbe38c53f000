"""Keeps `fork` apart from V8, whose locks a child could never get if another thread held them."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable


class _Gate:
    """Threads use V8 inside `with gate`. A fork waits for those that are inside, and others wait for the fork."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: list[int] = []
        self.forking: list[int] = []
        # Runs once the others have left.
        self.before_fork: Callable[[], object] = lambda: None

    def __enter__(self) -> None:
        # Each side signs its own list before it reads the other's, so the lock is needed only where they meet.
        thread = threading.get_ident()
        self._inside.append(thread)
        if self.forking and self._inside.count(thread) == 1 and thread not in self.forking:
            with self._changed:
                self.__exit__()
                self._changed.wait_for(lambda: not self.forking)
                self._inside.append(thread)

    def __exit__(self, *_: object) -> None:
        self._inside.remove(threading.get_ident())
        if self.forking:
            with self._changed:
                self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self.forking.append(threading.get_ident())
            self._changed.notify_all()
            self._changed.wait_for(lambda: set(self._inside) <= set(self.forking))
            self.before_fork()

    def open_in_parent(self) -> None:
        with self._changed:
            self.forking.remove(threading.get_ident())
            self._changed.notify_all()

    def open_in_child(self) -> None:
        self._changed = threading.Condition()
        self._inside = [thread for thread in self._inside if thread == threading.get_ident()]
        self.forking = []


gate = _Gate()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=gate.close, after_in_parent=gate.open_in_parent, after_in_child=gate.open_in_child)
