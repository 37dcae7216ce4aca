"""Choosing how to sign, and the certificate to sign with."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QScrollArea, QWidget

from pvc_desktop.errors import Refused
from pvc_desktop.notation.dates import show_date
from pvc_desktop.ui.kit.file_dialogs import ask_open
from pvc_desktop.ui.kit.form import Field, Form
from pvc_desktop.ui.kit.tasks import run_task
from pvc_desktop.ui.kit.widgets import Action, Note, button, column, grow, holder, row
from pvc_desktop.workflows.database.firm import Signing
from pvc_desktop.workflows.statements import signers
from pvc_desktop.workflows.statements.signers import DigitalSigner

DIGITAL = {"pfx": "Digitally, with a .pfx file", "token": "Digitally, with a USB token"}
METHODS = {"pen": "By pen, on the printed page", "picture": "With the stored picture", **DIGITAL}


class SigningForm(QWidget):
    """The password or PIN is in no `Form`, so that it can never be kept as a draft."""

    def __init__(self, signing: Signing, methods: dict[str, str] = METHODS, with_secret: bool = True) -> None:
        super().__init__()
        self.form = form = Form(self)
        self._with_secret = with_secret
        self._libraries = {signing.library: signing.library} if signing.library else {}
        self._names = {signing.certificate: signing.certificate_name} if signing.certificate else {}
        self._searched = False
        self._area: QScrollArea | None = None
        self.secret = QLineEdit(echoMode=QLineEdit.EchoMode.Password)
        self._secret_field = Field("Password", self.secret, "Used once, and never stored.")
        self._pfx = _with_button(form.line("pfx", "Certificate file"), "Browse…", self._browse_pfx)
        library = form.choice("library", "The token's library", self._libraries)
        certificate = form.choice("certificate", "Certificate", self._names)
        browsing = _with_button(library, "Browse…", self._browse_library)
        self._token = holder(column(browsing, _with_button(certificate, "Read token", self.read_token)))
        self.lack = Note(look="warning")
        method = form.choice("method", "Sign", methods)
        self.setLayout(column(method, self.lack, self._pfx, self._token, self._secret_field))
        form.fill({"method": signing.method if signing.method in methods else "", "pfx": signing.pfx})
        form.edited.connect(self._fit)
        self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._area is None:
            areas = self.window().findChildren(QScrollArea)
            self._area = next((area for area in areas if area.isAncestorOf(self)), None)
            if self._area:
                self._area.verticalScrollBar().rangeChanged.connect(self._reveal_soon)
                self._reveal_soon()

    def _reveal_soon(self) -> None:
        QTimer.singleShot(0, self, self._reveal)

    def _reveal(self) -> None:
        """On a small screen the box for the PIN lies below the dialog's edge."""
        if self._area and self.secret.isVisible() and self.isAncestorOf(self.window().focusWidget()):
            self._area.ensureWidgetVisible(self._secret_field, 0, 0)

    def _fit(self) -> None:
        method = self.form["method"].text
        lack = signers.tokens_lack() if method == "token" else ""
        self.lack.say(lack)
        self._pfx.setVisible(method == "pfx")
        self._token.setVisible(method == "token" and not lack)
        self._secret_field.setVisible(self._with_secret and method in DIGITAL and not lack)
        self._secret_field.rename("Token PIN" if method == "token" else "Password")
        if method == "token" and not self._searched:
            self._find_libraries()

    def _find_libraries(self) -> None:
        self._searched = True
        self._libraries |= {str(path): str(path) for path in signers.token_libraries()}
        self.form["library"].offer({path: f"{Path(path).name} ({Path(path).parent})" for path in self._libraries})

    def _browse_pfx(self) -> None:
        if path := ask_open(self, "Choose your certificate", "Certificates (*.pfx *.p12)"):
            self.form.fill({"pfx": str(path)})
            self.form.committed.emit()

    def _browse_library(self) -> None:
        if path := ask_open(self, "Choose the token's PKCS#11 library", "Libraries (*.dll *.so)"):
            self._libraries[str(path)] = str(path)
            self._find_libraries()
            self.form.fill({"library": str(path)})
            self.form.committed.emit()

    def read_token(self) -> None:
        self._find_libraries()  # A token often installs its driver when it is first plugged in.
        library = self.form["library"].text
        if not library:
            raise Refused("No token library was found. Install the token's driver, or browse to its library.")
        found = run_task(self, "Reading the token", lambda: signers.token_certificates(Path(library)))
        self._names = {c.fingerprint: f"{c.name}, to {show_date(c.expires)} ({c.token})" for c in found}
        self.form["certificate"].offer(self._names)
        self.form.committed.emit()

    @property
    def signing(self) -> Signing:
        texts = self.form.texts()
        return Signing(**texts, certificate_name=self._names.get(texts["certificate"], ""))

    def take_signer(self) -> Callable[[], AbstractContextManager[DigitalSigner | None]]:
        """Something to open on the working thread. The secret leaves the form, so it is tried only once."""
        signing, secret = self.signing, self.secret.text()
        self.secret.clear()
        if self.secret.isVisible():
            self.secret.setFocus()
        if signing.method == "pfx":
            if not signing.pfx:
                raise Refused("Choose the .pfx file.")
            return lambda: signers.from_pfx(Path(signing.pfx), secret)
        if signing.method == "token":
            signers.check_tokens_usable()
            if not signing.certificate:
                raise Refused("Plug in the token, choose Read token, and pick your certificate.")
            return lambda: signers.from_token(Path(signing.library), signing.certificate, secret)
        return nullcontext


def _with_button(field: Field, text: str, action: Action) -> QWidget:
    layout = row(grow(field))
    layout.addWidget(button(text, action), 0, Qt.AlignmentFlag.AlignBottom)
    return holder(layout)
