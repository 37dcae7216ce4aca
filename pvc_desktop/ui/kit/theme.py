"""Colours and type, light and dark."""

from importlib.resources import files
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
    series: tuple[str, ...]


LIGHT = Colours(
    window="#f3f5f8",
    card="#ffffff",
    line="#e0e4ea",
    edge="#b9c1cd",
    text="#1b2330",
    muted="#59647a",
    accent="#1559c0",
    button="#1f68d8",
    chosen="#dfebfc",
    fault="#b3261e",
    caution="#7a4b00",
    caution_ground="#fff3d6",
    series=("#1f68d8", "#c2570c", "#1a7f4b", "#8b3fc7", "#59647a"),
)
DARK = Colours(
    window="#171a20",
    card="#22262e",
    line="#343a46",
    edge="#566072",
    text="#e7eaf0",
    muted="#a5aec0",
    accent="#8ab8ff",
    button="#2b6cd4",
    chosen="#27405f",
    fault="#ff9d95",
    caution="#ffd488",
    caution_ground="#43361a",
    series=("#8ab8ff", "#ffab70", "#6fd6a0", "#d0a3f7", "#a5aec0"),
)
CHOICES = {"system": "As Windows is set", "light": "Light", "dark": "Dark"}

_SHEET = """
QFrame#card {{ background: {card}; border: 1px solid {line}; border-radius: 8px; }}
QFrame#caution {{ background: {caution_ground}; border-radius: 6px; }}
QFrame#side {{ background: {card}; border-right: 1px solid {line}; }}
QProgressBar#thin {{ background: {line}; border: none; }}
QProgressBar#thin::chunk {{ background: {button}; }}
QFrame#rule {{ background: {line}; }}
QListWidget#pages {{ background: transparent; border: none; outline: none; font-size: 14px; }}
QListWidget#pages::item {{ padding: 8px 6px; border-radius: 6px; border: 1px solid transparent; }}
QListWidget#pages::item:selected {{ background: {chosen}; color: {accent}; }}
QListWidget#pages::item:focus {{ border-color: {accent}; }}
QLabel#title {{ font-size: 19px; font-weight: 600; }}
QLabel#heading {{ font-size: 14px; font-weight: 600; }}
QLabel#name {{ font-size: 12px; font-weight: 600; }}
QLabel#amount {{ font-size: 26px; font-weight: 700; }}
QLabel#figure {{ font-size: 17px; font-weight: 600; }}
QLabel#muted {{ color: {muted}; font-size: 12px; }}
QLabel#fault {{ color: {fault}; font-size: 12px; }}
QLabel#warning {{ color: {caution}; }}
QLineEdit, QPlainTextEdit, QComboBox {{ background: {card}; border: 1px solid {edge}; border-radius: 5px; }}
QLineEdit, QComboBox {{ padding: 4px 6px; min-height: 19px; }}
QLineEdit:focus, QPlainTextEdit:focus, QComboBox:focus {{ border-color: {accent}; }}
QLineEdit:disabled, QComboBox:disabled {{ background: {window}; }}
QLineEdit#wanted {{ background: {caution_ground}; border: 1px dashed {caution}; padding: 2px 4px; }}
QLineEdit#wanted:focus {{ border: 1px solid {accent}; }}
QTableView QLineEdit {{ border-radius: 0; padding: 0 2px; min-height: 0; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox::drop-down {{ border: none; width: 22px; }}
QComboBox::down-arrow {{ image: url("{icons}/down.svg"); }}
QPushButton {{ background: {card}; border: 1px solid {edge}; border-radius: 5px; padding: 5px 12px; outline: none; }}
QPushButton:hover {{ background: {chosen}; }}
QPushButton:focus {{ border: 2px solid {accent}; padding: 4px 11px; }}
QPushButton#primary {{ background: {button}; border-color: {button}; color: white; }}
QPushButton#primary:focus {{ border-color: {text}; }}
QPushButton#link {{ background: transparent; border: 1px solid transparent; color: {accent}; padding: 2px; }}
QPushButton#link:focus, QPushButton#link:hover {{ border-color: {accent}; }}
QPushButton:disabled, QPushButton#primary:disabled {{ background: {window}; border-color: {line}; color: {muted}; }}
QPushButton::menu-indicator {{ image: none; width: 0; }}
QCheckBox::indicator, QTableView::indicator {{
    width: 14px; height: 14px; border: 1px solid {muted}; border-radius: 3px; background: {card};
}}
QCheckBox::indicator:checked, QTableView::indicator:checked {{
    background: {button}; border-color: {button}; image: url("{icons}/tick.svg");
}}
QTableView, QListView, QTextBrowser {{ background: {card}; border: 1px solid {line}; gridline-color: {line}; }}
QTableView::item {{ padding: 0 2px; }}
QTableView#list::item {{ padding-right: 6px; }}
QTableView#list QHeaderView::section {{ padding-right: 8px; }}
QTableView::item:selected {{ background: {chosen}; color: {text}; }}
QTableView::item:focus {{ border: 1px solid {accent}; }}
QHeaderView {{ background: {card}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {window}; color: {muted}; border: none; padding: 3px 4px; font-size: 12px;
    border-right: 1px solid {line}; border-bottom: 1px solid {line};
}}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 6px 14px; border: none; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
"""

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
    app.setStyleSheet(_SHEET.format(icons=(shipped("resources") / "icons").as_posix(), **c._asdict()))


def set_up(app: QApplication) -> None:
    app.setStyle("Fusion")
    # Mukta stands behind the system's font, for a machine that lacks ₹ or Devanagari.
    QFontDatabase.addApplicationFontFromData((files("fontpkg_mukta") / "files" / "Mukta-Regular.ttf").read_bytes())
    font = QFont(["Segoe UI", "Noto Sans", "Mukta"])
    font.setPixelSize(13)
    app.setFont(font)
