"""A failure to sign whose cause a supplier may ask for."""

from pvc_desktop.errors import Refused


class SigningFault(Refused):
    """`cause` is for the log, so it must never hold a PIN, a password or a figure."""

    def __init__(self, text: str, cause: str) -> None:
        super().__init__(text)
        self.cause = cause
