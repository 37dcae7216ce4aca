"""Message boxes. Their text is always plain: Qt would otherwise guess at HTML in a user's words."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from pvc_desktop.errors import Refused, readable
from pvc_desktop.progress import Cancelled

_LINES_SHOWN = 10


def choose(parent: QWidget | None, text: str, choices: Mapping[str, str], trouble: bool = False) -> str | None:
    """The key of the button pressed, or None for Cancel. With no choices it only tells."""
    lines = text.split("\n")
    box = QMessageBox(parent)
    box.setWindowTitle("PVC Desktop")
    box.setTextFormat(Qt.TextFormat.PlainText)
    icons = QMessageBox.Icon
    usual_icon = icons.Question if choices else icons.Information
    box.setIcon(icons.Warning if trouble else usual_icon)
    box.setText("\n".join(lines[:_LINES_SHOWN]))
    if len(lines) > _LINES_SHOWN:
        box.setInformativeText(f"There are {len(lines) - _LINES_SHOWN} more lines in the details.")
        box.setDetailedText(text)
    buttons = {
        key: box.addButton(words.replace("&", "&&"), QMessageBox.ButtonRole.AcceptRole)
        for key, words in choices.items()
    }
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel if choices else QMessageBox.StandardButton.Ok))
    box.exec()
    pressed = box.clickedButton()
    box.deleteLater()
    return next((key for key, button in buttons.items() if button is pressed), None)


def tell(parent: QWidget | None, text: str) -> None:
    choose(parent, text, {})


def warn(parent: QWidget | None, messages: Iterable[object]) -> None:
    if text := "\n".join(readable([message for message in messages if message])):
        choose(parent, text, {}, trouble=True)


def confirm(parent: QWidget | None, text: str, action: str) -> bool:
    return choose(parent, text, {"yes": action}) == "yes"


def attempt(parent: QWidget | None, action: Callable[[], object]) -> bool:
    """Do what the user asked, and show a refusal as a message. Returns whether it was done."""
    try:
        action()
    except Refused as refusal:
        warn(parent, refusal.faults)
    except Cancelled:
        pass
    else:
        return True
    return False
