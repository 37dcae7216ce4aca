"""The firm's letterhead, signatory and numbering. Each field is saved as it is left."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLayout, QWidget

from pvc_desktop.errors import Faults
from pvc_desktop.formats.fields import reading
from pvc_desktop.formats.firm import firm_data, read_firm
from pvc_desktop.progress import Cancelled
from pvc_desktop.ui.kit.dialog import Dialog
from pvc_desktop.ui.kit.file_dialogs import ask_open
from pvc_desktop.ui.kit.form import Form, as_texts
from pvc_desktop.ui.kit.widgets import Label, Note, button, column, grow, row
from pvc_desktop.ui.session import Session
from pvc_desktop.workflows.database import firm

_PICTURES = {"logo": "Logo", "seal": "Picture of a signature or seal"}


class FirmForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.form = form = Form(self)
        self._problem = Note(look="fault")
        self._pictures = {which: Label(look="muted") for which in _PICTURES}
        margin = form.line(
            "stationery_mm", "Blank top margin, mm", "For printed stationery.", example="none: print the letterhead"
        )
        prefix = form.line(
            "prefix", "Prefix of statement numbers", "PV gives PV/26-27/0001.", example=firm.USUAL_PREFIX
        )
        self.setLayout(
            column(
                form.line("name", "Firm's name"),
                form.area("address", "Address", 2),
                row(grow(form.line("gstin", "GSTIN")), grow(form.line("contact", "Phone or e-mail"))),
                row(grow(form.line("signatory", "Signatory")), grow(form.line("designation", "Designation"))),
                row(grow(margin), grow(prefix)),
                row(*(grow(self._picture_box(which)) for which in _PICTURES)),
                self._problem,
            )
        )
        self.setFocusProxy(form["name"])
        form.edited.connect(lambda: session.keep_draft("firm", form.texts()))
        form.committed.connect(self.save)
        self.reload()

    def _picture_box(self, which: str) -> QLayout:
        self._pictures[which].setFixedHeight(48)
        choose = button("Choose…", partial(self._choose, which))
        remove = button("Remove", partial(self._set, which, None))
        for each in (choose, remove):
            each.setAccessibleName(f"{each.text()} {_PICTURES[which].lower()}")
        return column(Label(_PICTURES[which], "name"), self._pictures[which], row(choose, remove, None), gap=3)

    def reload(self) -> None:
        issuer, prefix, _ = firm.load(self._session.books)
        self.form.fill(self._session.draft("firm") or as_texts(firm_data(issuer) | {"prefix": prefix}), clearing=True)
        for which, label in self._pictures.items():
            picture = QPixmap()
            if picture.loadFromData(getattr(issuer, which)):
                smooth = Qt.TransformationMode.SmoothTransformation
                label.setPixmap(picture.scaled(180, 46, Qt.AspectRatioMode.KeepAspectRatio, smooth))
            else:
                label.setText("None")

    def save(self) -> bool:
        if not self._session.draft("firm"):
            return True
        data, faults = self.form.data(), Faults()
        prefix = data.pop("prefix", firm.USUAL_PREFIX).strip()
        with faults.at():
            with reading(data) as fields:
                issuer = read_firm(fields)
                fields.also(lambda: firm.check_prefix(prefix))
            firm.save_firm(self._session.books, issuer, prefix)
            self._session.keep_draft("firm", None)
            self._session.refresh()
        self.form.show_faults(faults)
        self._problem.say(" ".join(["Not saved.", *(f.text for f in faults if not f.place)]) if faults else "")
        return not faults

    def _choose(self, which: str) -> None:
        if path := ask_open(self, _PICTURES[which], "Pictures (*.png *.jpg *.jpeg *.bmp)"):
            self._set(which, path)

    def _set(self, which: str, path: Path | None) -> None:
        firm.set_picture(self._session.books, which, path)
        self._session.refresh()
        self.reload()


class FirmDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Your firm", "&Save", "Close")
        self.firm = FirmForm(session)
        self.arrange(Note("This heads each statement and letter. It stays under Settings.", ""), self.firm, width=560)

    def finish(self) -> None:
        if not self.firm.save():
            raise Cancelled
