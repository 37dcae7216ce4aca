from threading import Event

import pytest
from PIL import Image
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.pdfgen.canvas import Canvas

from pvc_desktop.errors import Refused
from pvc_desktop.progress import Cancelled, cancel_request
from pvc_desktop.workflows.clauses.texts import text_of_file


def drawn(path, draw, **options):
    canvas = Canvas(str(path), **options)
    draw(canvas)
    canvas.save()
    return path


def table_by_columns(canvas):
    for x, cells in ((400, ("2,61,500", "8,45,120")), (60, ("Aluminium rod", "Copper rod"))):
        for number, cell in enumerate(cells):
            canvas.drawString(x, 500 - 14 * number, cell)


def cells(text):
    return [[cell.strip() for cell in line.split("  ") if cell.strip()] for line in text.splitlines()]


TABLE = [["Aluminium rod", "2,61,500"], ["Copper rod", "8,45,120"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_text_file_is_read_in_any_usual_encoding(tmp_path, encoding):
    (tmp_path / "a.pdf").write_bytes("Bidder’s price × 2\r\nnext\rlast".encode(encoding))
    assert text_of_file(tmp_path / "a.pdf") == "Bidder’s price × 2\nnext\nlast"


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_table_drawn_by_columns_is_read_by_rows_however_it_is_turned(tmp_path, turn):
    def draw(canvas):
        canvas.translate(400, 400)
        canvas.rotate(turn)
        canvas.translate(-300, -400)
        table_by_columns(canvas)

    assert cells(text_of_file(drawn(tmp_path / "a.pdf", draw, pagesize=(800, 800)))) == TABLE


def test_a_slanting_watermark_stays_out_of_the_lines(tmp_path):
    def draw(canvas):
        table_by_columns(canvas)
        canvas.translate(200, 480)
        canvas.rotate(45)
        canvas.drawString(0, 0, "Licensee 4471")

    assert cells(text_of_file(drawn(tmp_path / "a.pdf", draw))) == [*TABLE, ["Licensee 4471"]]


def test_a_subscript_stays_with_its_symbol_and_a_hyphen_ends_its_line(tmp_path):
    def draw(canvas):
        canvas.drawString(60, 700, "W")
        canvas.drawString(82, 700, "is the ex-")
        canvas.drawString(60, 686, "works price")
        canvas.setFontSize(8)
        canvas.drawString(71.4, 697, "0")
        canvas.showPage()
        canvas.drawString(60, 700, "Overleaf")

    assert text_of_file(drawn(tmp_path / "a.pdf", draw)) == "W0 is the ex-\nworks price\n\fOverleaf"


@pytest.mark.parametrize("stamp", ["", "Scanned with a phone, page 1"])
def test_a_scan_is_refused_as_one(tmp_path, stamp):
    def draw(canvas):
        canvas.drawInlineImage(Image.new("L", (60, 80), 200), 0, 0, 595, 842)
        canvas.drawString(60, 20, stamp)

    with pytest.raises(Refused, match=r"a\.pdf is a scan.*Ask the sender"):
        text_of_file(drawn(tmp_path / "a.pdf", draw))


def test_a_locked_pdf_is_refused_and_one_that_opens_without_a_password_is_read(tmp_path):
    with pytest.raises(Refused, match=r"locked with a password\. Open it"):
        text_of_file(drawn(tmp_path / "a.pdf", table_by_columns, encrypt="secret"))
    restricted = StandardEncryption("", "owner", canModify=0)
    assert cells(text_of_file(drawn(tmp_path / "b.pdf", table_by_columns, encrypt=restricted))) == TABLE


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"%PDF-1.4\n1 0 obj", "damaged PDF"),
        (b"\xff\xd8\xff\xe0", "is a picture"),
        (b"PK\x03\x04", "save it as a PDF"),
        (b" \r\n", "is empty"),
    ],
)
def test_other_files_are_refused_by_their_cause(tmp_path, content, said):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(Refused, match=said):
        text_of_file(tmp_path / "a")


def test_reading_can_be_cancelled(tmp_path):
    path, request = drawn(tmp_path / "a.pdf", table_by_columns), Event()
    request.set()
    token = cancel_request.set(request)
    with pytest.raises(Cancelled):
        text_of_file(path)
    cancel_request.reset(token)
    assert cells(text_of_file(path)) == TABLE
