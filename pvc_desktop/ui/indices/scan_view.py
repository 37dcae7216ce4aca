"""Each figure that was read from a scan, beside the picture of its line."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from pvc_desktop.notation.numbers import grouped
from pvc_desktop.reading.circular_text.reader import PriceLine
from pvc_desktop.ui.kit.widgets import RIGHT, Note, Slot, column, follow_in_tab_order, grow, row
from pvc_desktop.ui.statements.pdf_view import as_image
from pvc_desktop.workflows.indices import circular_files
from pvc_desktop.workflows.indices.circular_files import CircularFile


class Strip(QWidget):
    """A picture, as large as its room allows."""

    def __init__(self, image: QImage, name: str) -> None:
        super().__init__()
        self.image = image
        self.setAccessibleName(f"Picture of the line {name}")
        self.setFixedHeight(36)

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect()
        size: QSize = self.image.size().scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        paper = room.adjusted(0, 0, size.width() - room.width(), size.height() - room.height())
        paper.moveCenter(room.center())
        paper.moveLeft(0)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(paper, self.image)


class ScanView(Slot):
    """`corrected` is told the file's place among the files, the line, and what was typed for it."""

    def __init__(self, files: Sequence[CircularFile], corrected: Callable[[int, PriceLine, str], None]) -> None:
        super().__init__()
        self._corrected = corrected
        self._images = [
            {at: as_image(picture) for at, picture in circular_files.pictures(file).items()} for file in files
        ]
        self._shown: list[tuple[int, int]] | None = None
        self.figures: list[QLineEdit] = []

    def show_lines(self, files: Sequence[CircularFile], lines: Sequence[tuple[int, PriceLine]]) -> None:
        """The rows are only made anew for other lines, so that the figure being typed keeps the focus."""
        if (shown := [(number, line.at) for number, line in lines]) == self._shown:
            return
        self._shown, self.figures = shown, []
        rows = []
        for number, line in lines:
            name, price = f"{line.label}, {line.month or files[number].read.month}", line.price
            text = grouped(price.number) + (" P" if price.provisional else "") if price.number else ""
            figure = QLineEdit(text, alignment=RIGHT)
            figure.setAccessibleName(name)
            figure.setFixedWidth(110)
            figure.textEdited.connect(partial(self._corrected, number, line))
            self.figures.append(figure)
            strip = Strip(self._images[number].get(line.at, QImage()), line.label)
            rows.append(column(Note(name), row(grow(strip), figure), gap=0))
        advice = "Correct any figure that differs from its picture." if rows else "Match a line to see its picture."
        self.renew(column(Note(f"A machine read these from a scan. {advice}", "warning"), *rows, None, margin=8))
        follow_in_tab_order(self)
