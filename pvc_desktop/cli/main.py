"""Runs a command and turns its outcome into an exit code."""

import codecs
import errno
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

from pvc_desktop.errors import Refused

# A closed pipe is EINVAL on Windows.
_OUTPUT_FAILED = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT, errno.EIO, errno.EPIPE, errno.EINVAL)
_PLAINER = {"₹": "Rs", "−": "-", "–": "-", "×": "x", "·": "-", "“": '"', "”": '"', "₀": "0", "…": "..."}


def _plainer(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAINER.get(c, "?") for c in error.object[error.start : error.end]), error.end


def _tolerate(stream: TextIO) -> None:
    """A Windows pipe in a legacy code page gets Rs for ₹, and no crash."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="pvc-plainer")


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("pvc-plainer", _plainer)
    _tolerate(sys.stdout)
    _tolerate(sys.stderr)
    # A command is over in moments, and searching its objects for cycles would take a fifth of them.
    gc.disable()
    arguments = Namespace(done="")
    try:
        from pvc_desktop.cli.commands import parser

        parser().parse_args(argv, arguments)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        return _failed(error, arguments.done)
    finally:
        if argv is None:
            gc.freeze()  # The process is about to end, so a last collection would only delay it.
        gc.enable()
    return code


def _failed(error: BaseException, done: str) -> int:
    """Exit 1 promises that nothing changed. So once something is `done`, trouble is only a warning."""
    if isinstance(error, Refused):
        message = str(error)
    elif isinstance(error, KeyboardInterrupt):
        message = "Interrupted."
    elif isinstance(error, OSError) and error.filename is None and error.errno in _OUTPUT_FAILED:
        with suppress(OSError, ValueError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        quiet = isinstance(error, BrokenPipeError) and not done
        message = "" if quiet else f"The output could not be written: {error.strerror}."
    else:
        from pvc_desktop.workflows.database.crash_log import log_crash

        message = log_crash(error)
    try:
        print(*filter(None, (message, done and f"{done} all the same.")), sep="\n", file=sys.stderr, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    return 0 if done else 1
