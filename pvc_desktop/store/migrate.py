"""Brings a database up to a revision, whole or not at all."""

from pathlib import Path

from alembic import command
from alembic.config import Config

from pvc_desktop.errors import Refused
from pvc_desktop.locations import shipped
from pvc_desktop.store import protection
from pvc_desktop.store.database import Database


def migrate(path: Path, revision: str = "head", scripts: Path | None = None) -> None:
    """Foreign keys stay off and triggers are put back, because a batch migration rebuilds tables."""
    config = Config()
    config.set_main_option("script_location", str(scripts or shipped("migrations")).replace("%", "%%"))
    with Database(path).transaction("BEGIN EXCLUSIVE") as connection:
        config.attributes["connection"] = connection
        protection.lift(connection)
        command.upgrade(config, revision)
        protection.install(connection)
        if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise Refused(f"{path} could not be brought up to this version, and has been left as it was.")
