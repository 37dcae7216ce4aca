from PySide6.QtWidgets import QPushButton

from pvc_desktop.ui.kit.widgets import Choice
from tests.documents.tools import box_of, with_annotation
from tests.support import pdf_text


def test_it_shows_where_a_page_differs_and_gives_a_fresh_copy(user, order):
    order.issue("--pdf", order.folder / "claim.pdf")
    pdf = (order.folder / "claim.pdf").read_bytes()
    total = box_of(pdf, "708.00")
    doctored, seen = with_annotation(pdf, total), {}

    def read(dialog):
        seen.update(opening=dialog.opening.text(), outlines=dialog.view.outlines, file=dialog.view.pdf)
        dialog.view.grab()
        dialog.findChild(Choice).pick("copy")
        seen["copy"] = dialog.view.pdf
        next(each for each in dialog.findChildren(QPushButton) if "Save a fresh copy" in each.text()).click()
        dialog.ok.click()

    user.open(order)
    user.files += [order.file("doctored.pdf", doctored), order.folder / "copy.pdf"]
    user.dialogs.append(read)
    user.menu("Verify a statement")
    (outline,) = seen["outlines"]
    assert seen["opening"].startswith("Do not rely on this statement") and seen["file"] == doctored
    assert (outline.page, outline.box[0], outline.box[2]) == (0, total[0], total[2])
    assert seen["copy"] == (order.folder / "copy.pdf").read_bytes()
    assert "COPY" in pdf_text(order.folder / "copy.pdf")
