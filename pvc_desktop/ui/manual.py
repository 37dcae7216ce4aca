"""The manual, from the pages that ship with the program."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument, QTextTable
from PySide6.QtWidgets import QTextBrowser, QWidget

from pvc_desktop.locations import shipped
from pvc_desktop.ui.kit.widgets import button, column, row

_PICTURE_WIDTH = 760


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
        self.setLayout(
            column(row(button("&Back", browser.backward), button("&Contents", browser.home), None), browser, margin=10)
        )
        self.resize(860, min(760, self.screen().availableGeometry().height() - 60))

    def _pad_tables(self) -> None:
        for frame in self.browser.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(5)
                look.setTopMargin(8)
                look.setBottomMargin(8)
                frame.setFormat(look)
