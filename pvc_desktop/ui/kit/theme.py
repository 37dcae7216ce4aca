"""Colours and type, light and dark."""

import tomllib
from importlib.resources import files
from string import Template
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from pvc_desktop.locations import shipped


class Colours(NamedTuple):
    window: str
    card: str
    line: str
    edge: str
    text: str
    muted: str
    accent: str
    button: str
    chosen: str
    fault: str
    caution: str
    caution_ground: str
    series: list[str]


LIGHT, DARK = (
    Colours(**each)
    for each in tomllib.loads((shipped("resources") / "colours.toml").read_text(encoding="utf-8")).values()
)
CHOICES = {"system": "As Windows is set", "light": "Light", "dark": "Dark"}


_current = LIGHT


def colours() -> Colours:
    return _current


def apply(app: QApplication, choice: str = "system") -> None:
    global _current
    dark = choice == "dark" or (choice != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    _current = c = DARK if dark else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(c.window))
    for colour, roles in (
        (c.window, (role.Window, role.AlternateBase)),
        (c.card, (role.Base, role.Button, role.ToolTipBase)),
        (c.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (c.muted, (role.PlaceholderText,)),
        (c.chosen, (role.Highlight,)),
        (c.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(c.muted))
    app.setPalette(palette)
    sheet = Template((shipped("resources") / "window.qss").read_text(encoding="utf-8"))
    app.setStyleSheet(sheet.substitute(icons=(shipped("resources") / "icons").as_posix(), **c._asdict()))


def set_up(app: QApplication) -> None:
    app.setStyle("Fusion")
    # Mukta stands behind the system's font, for a machine that lacks ₹ or Devanagari.
    QFontDatabase.addApplicationFontFromData((files("fontpkg_mukta") / "files" / "Mukta-Regular.ttf").read_bytes())
    font = QFont(["Segoe UI", "Noto Sans", "Mukta"])
    font.setPixelSize(13)
    app.setFont(font)
