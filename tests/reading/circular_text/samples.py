"""What several of these test modules share."""

import io
import re

from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from tests.support import CASES

CABLE = (CASES / "indices" / "circular-cable.txt").read_text()


TRANSFORMER = (CASES / "indices" / "circular-transformer.txt").read_text()


# Each price less the change that August states.
JULY = (
    CABLE.replace("/08/", "/07/")
    .replace("August", "July")
    .replace("3,10,400", "3,14,500")
    .replace("13,05,250", "12,97,500")
    .replace("13,21,000", "13,13,250")
    .replace("84,500", "83,500")
)


CLEAN = CABLE.replace("Licensed to", "").replace("Sample Cables Ltd", "")


def as_pdf(text, watermark="", **options):
    output = io.BytesIO()
    canvas = Canvas(output, invariant=True, **options)
    canvas.setFont("Helvetica", 10)
    for at, line in enumerate(text.splitlines()):
        for cell in re.finditer(r"\S+( \S+)*", line):
            canvas.drawString(30 + 5.8 * cell.start(), 780 - 18 * at, cell[0])
    canvas.rotate(40)
    canvas.drawString(500, 400, watermark)
    canvas.save()
    return output.getvalue()


def scan():
    output = io.BytesIO()
    Image.new("RGB", (200, 300), "white").save(output, "PDF")
    return output.getvalue()


def given(pvc, content, *pairs, name="circular.txt"):
    return ["import-indices", pvc.file(name, content), *(part for pair in pairs for part in ("--map", pair))]
