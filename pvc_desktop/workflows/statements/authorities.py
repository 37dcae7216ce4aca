"""The certifying authorities that the user has added on this computer."""

from contextlib import suppress
from pathlib import Path

from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.locations import data_folder


def authorities_folder() -> Path:
    return data_folder() / "authorities"


def added_authorities() -> list[bytes]:
    """Each file's bytes. One that cannot be read is left out."""
    added = []
    for file in sorted(authorities_folder().glob("*")):
        with suppress(Refused):
            added.append(read_file(file))
    return added
