"""Knows which threads are in the library, since the interpreter must not end under one."""

import atexit
import os
import threading
from typing import Callable, TypeVar

from . import _core

Result = TypeVar("Result")


class _Calls:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.changed = threading.Condition()
        self.stops: list[_core.Stop] = []
        self.last_thread = 0  # once the program is ending, the only one that may call

    def end(self) -> None:
        with self.changed:
            self.last_thread = threading.get_ident()
            for stop in self.stops:
                stop.request()
            self.changed.wait_for(lambda: not self.stops)

    def leave_if_ended(self) -> None:
        if self.last_thread not in (0, threading.get_ident()):
            raise SystemExit  # which ends a thread without a word


_calls = _Calls()
atexit.register(_calls.end)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_calls.forget)


def run(call: Callable[[_core.Stop], Result]) -> Result:
    """Makes a call that lets go of the interpreter lock."""
    stop = _core.Stop()
    try:
        with _calls.changed:
            _calls.leave_if_ended()
            _calls.stops.append(stop)
        return call(stop)
    finally:
        with _calls.changed:
            if stop in _calls.stops:
                _calls.stops.remove(stop)
            _calls.changed.notify_all()
        _calls.leave_if_ended()
