"""Ctrl-C reaches only the main thread, so a run in another is told to stop between two calls of the kernel."""

from concurrent.futures import CancelledError
from contextvars import ContextVar
from threading import Event

STOP: ContextVar[Event | None] = ContextVar("stop", default=None)


def raise_if_stopped() -> None:
    if (stop := STOP.get()) and stop.is_set():
        raise CancelledError
