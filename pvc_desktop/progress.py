"""Lets the window cancel long work that runs on another thread."""

from contextvars import ContextVar
from threading import Event

cancel_request: ContextVar[Event | None] = ContextVar("cancel_request", default=None)


class Cancelled(BaseException):
    """The user gave up waiting. Like KeyboardInterrupt, it passes every handler of bad input."""


def checkpoint() -> None:
    """Stop here if the user has asked to. Called only where stopping leaves nothing half done."""
    request = cancel_request.get()
    if request is not None and request.is_set():
        raise Cancelled
