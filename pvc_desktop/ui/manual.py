"""The manual, from the pages that ship with the program."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from pvc_desktop.locations import shipped
from pvc_desktop.ui.kit.widgets import button, column, command, grow, matches, row, search_box

_PICTURE_WIDTH = 760
_SPELLING = "dispatched dispatches"


class _Section(NamedTuple):
    page: Path
    name: str
    heading: str
    text: str


def _sections() -> Iterator[_Section]:
    for page in sorted(shipped("docs").glob("*.md")):
        _, *parts = re.split(r"(?m)^#+ (.+)$", page.read_text(encoding="utf-8"))
        headings = [heading.replace("`", "") for heading in parts[::2]]
        for heading, text in zip(headings, parts[1::2], strict=True):
            yield _Section(
                page,
                ": ".join(dict.fromkeys((headings[0], heading))),
                heading,
                f"{text} {_SPELLING if 'despatch' in text else ''}",
            )


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Screenshots are scaled to the page."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(shipped("docs") / "images" / QUrl(name).fileName()))
        return image.scaledToWidth(min(image.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation)


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("PVC Desktop manual")
        self.browser = browser = _Browser()
        browser.setAccessibleName("Manual")
        browser.document().setDocumentMargin(18)
        browser.sourceChanged.connect(self._pad_tables)
        browser.setSource(QUrl.fromLocalFile(shipped("docs") / "README.md"))
        self.search, self.found = search_box("Search the manual", self._look_up), QListWidget()
        self.found.setAccessibleName("Found")
        self.found.setMaximumHeight(150)
        self.found.hide()
        self._sections, self._matching = list(_sections()), list[_Section]()
        self.found.currentRowChanged.connect(self._go_to)
        self.search.returnPressed.connect(self.found.setFocus)
        command(self, "Search", self.search.setFocus, "Ctrl+F")
        tools = row(button("&Back", browser.backward), button("&Contents", browser.home), grow(self.search))
        self.setLayout(column(tools, self.found, grow(browser), margin=10))
        self.search.setFocus()
        self.resize(860, min(760, self.screen().availableGeometry().height() - 60))

    def _look_up(self) -> None:
        """Sections that have every word, with those whose heading has them first, and then the shortest."""
        is_searching = bool(self.search.text().strip())
        having = [each for each in self._sections if is_searching and matches(self.search, each.name, each.text)]
        self._matching = sorted(having, key=lambda each: (not matches(self.search, each.heading), len(each.text)))
        self.found.clear()
        self.found.addItems([each.name for each in self._matching] or ["Nothing has all those words."])
        self.found.setVisible(is_searching)
        self.found.setCurrentRow(0)

    def _go_to(self, at: int) -> None:
        if not 0 <= at < len(self._matching):
            return
        section, browser = self._matching[at], self.browser
        browser.setSource(QUrl.fromLocalFile(section.page))
        block = browser.document().begin()
        while block.isValid() and not (block.blockFormat().headingLevel() and block.text() == section.heading):
            block = block.next()
        # Coming from the end puts the heading at the top.
        browser.moveCursor(QTextCursor.MoveOperation.End)
        browser.setTextCursor(QTextCursor(block) if block.isValid() else QTextCursor(browser.document()))
        browser.find(max(self.search.text().split(), key=len))

    def _pad_tables(self) -> None:
        for frame in self.browser.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(5)
                look.setTopMargin(8)
                look.setBottomMargin(8)
                frame.setFormat(look)
