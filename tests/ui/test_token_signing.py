import sys

from PySide6.QtWidgets import QApplication

from pvc_desktop.workflows.statements import signers
from tests.certificates import certificate, der
from tests.soft_token import PIN, socket_in
from tests.ui.steps import register, statuses


def test_a_token_and_its_driver_that_arrive_while_the_dialog_is_open_sign(user, order, tmp_path, monkeypatch):
    own, drivers = certificate("Token Signer"), []

    def issue(dialog):
        user.fill(dialog.signing.form, {"method": "token"})
        user.press(dialog.signing, "Read token")
        assert "Install the token's driver" in user.messages.pop()
        drivers.append(usb.library)
        user.press(dialog.signing, "Read token")
        assert "Plug the token in" in user.messages.pop()
        usb.plug_in()
        user.press(dialog.signing, "Read token")
        user.type(dialog.signing.secret, "wrong")
        dialog.ok.click()
        assert "PIN is wrong" in dialog.problem.text()
        assert (dialog.signing.secret.text(), order.json("statements")) == ("", [])
        user.type(dialog.signing.secret, PIN)
        dialog.ok.click()

    with socket_in(tmp_path, monkeypatch) as usb:
        usb.make([(own[0], b"")], [(der(own), b"")], each_use=True)
        monkeypatch.setattr(signers, "token_libraries", lambda: drivers)
        page = register(user, order)
        user.dialogs.append(issue)
        user.press(page, "Review and issue")
    user.surveyed()
    assert statuses(page) == ["Signed"]


def test_without_python_pkcs11_the_form_says_so_and_another_way_issues(user, order, monkeypatch):
    for name in ("pkcs11", "pkcs11._pkcs11"):
        monkeypatch.setitem(sys.modules, name, None)

    def issue(dialog):
        form = dialog.signing
        user.fill(form.form, {"method": "token"})
        assert form.lack.isVisible() and "python-pkcs11" in form.lack.text()
        assert not form.secret.isVisible() and not form.form["library"].isVisible()
        dialog.ok.click()
        assert "python-pkcs11" in dialog.problem.text()
        user.fill(form.form, {"method": "pen"})
        assert not form.lack.isVisible()
        dialog.ok.click()

    page = register(user, order)
    user.dialogs.append(issue)
    user.press(page, "Review and issue")
    assert len(order.json("statements")) == 1


def test_the_box_for_the_pin_comes_into_view_on_a_small_screen(user, order, monkeypatch):
    monkeypatch.setattr(signers, "tokens_lack", lambda: "")

    def look(dialog):
        dialog.resize(1200, 600)
        dialog.signing.form["method"].setFocus()
        user.fill(dialog.signing.form, {"method": "token"})
        secret = dialog.signing.secret
        for _ in range(10):  # Each nested layout settles in a turn of its own.
            QApplication.processEvents()
        assert secret.visibleRegion().boundingRect() == secret.rect()
        dialog.reject()

    page = register(user, order)
    user.dialogs.append(look)
    user.press(page, "Review and issue")
