"""The log of unexpected errors."""

import traceback
from contextlib import suppress
from datetime import datetime

from pvc_desktop import __version__
from pvc_desktop.files import move
from pvc_desktop.locations import data_folder

_LARGEST_LOG = 1_000_000


def log_crash(error: BaseException) -> str:
    """Log where it happened, and return what to tell the user.

    The error's own text is shown but not logged: it could quote anything, a password included.
    """
    path = data_folder() / "errors.log"
    told = f"Something unexpected went wrong ({type(error).__name__}: {str(error)[:300]}). Your saved work is safe."
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} PVC Desktop {__version__}: {type(error).__qualname__}\n"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            with suppress(OSError):  # A log that is open elsewhere grows a little more.
                move(path, path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8") as log:
            log.write(entry + "".join(traceback.format_tb(error.__traceback__)) + "\n")
    except OSError:
        return told
    return f"{told} Details are in {path}."
