"""The steps for the window in docs/examples/README.md."""

from tests.support import EXAMPLES, pdf_text


def test_from_the_example_files_to_a_pdf(user, pvc):
    user.open(pvc)
    user.files.append([EXAMPLES / name for name in ("indices.csv", "substation.toml", "substation-lots.csv")])
    user.dialogs.append(lambda dialog: (user.press(dialog, "Choose the papers"), dialog.ok.click()))
    for _ in ("the indices", "the lots", "the firm", "the statement"):
        user.will_fill({})
    user.menu("Start an order")
    user.files.append(pvc.folder / "out.pdf")
    user.menu("PDF…")
    assert "8,44,711.72" in pdf_text(pvc.folder / "out.pdf")
