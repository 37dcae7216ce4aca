"""Only what is known to be harmless passes. The files are of one statement for 11,32,654.86."""

import io
import os
import random
import re
import subprocess
import zlib
from contextlib import closing

import pypdfium2
import pytest
from PIL import Image, ImageChops, ImageDraw
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.verifying.drawn_pages import drawn
from pvc_desktop.pricing.series import Series
from pvc_desktop.workflows.statements.own_table import against_table
from pvc_desktop.workflows.statements.verify import verify
from tests.documents.tools import Name, box_of, table, updated
from tests.support import CASES, tool

FILES = CASES / "statements"
SIGNED = (FILES / "as-signed.pdf").read_bytes()
UNSIGNED = SIGNED[: SIGNED.index(b"%%EOF") + 6]
TOTAL, MARK, BLANK = box_of(SIGNED, "11,32,654.86"), (319, 428, 551, 490), (60, 2, 260, 26)
KINDS = [
    "Text",
    "Link",
    "FreeText",
    "Line",
    "Square",
    "Circle",
    "Polygon",
    "PolyLine",
    "Highlight",
    "Underline",
    "Squiggly",
    "StrikeOut",
    "Caret",
    "Stamp",
    "Ink",
    "Popup",
    "FileAttachment",
    "Sound",
    "Movie",
    "Screen",
    "Widget",
    "PrinterMark",
    "TrapNet",
    "Watermark",
    "3D",
    "Redact",
    "Projection",
    "RichMedia",
]
INK = b"1 0 0 rg -900 -900 1800 1800 re f"


def as_pdf(value):
    """Plain Python as PDF objects. A string is a name."""
    if isinstance(value, generic.PdfObject):
        return value
    if isinstance(value, dict):
        return table(**{key: as_pdf(each) for key, each in value.items()})
    if isinstance(value, list | tuple):
        return generic.ArrayObject(map(as_pdf, value))
    kinds = {bool: generic.BooleanObject, int: generic.NumberObject, bytes: generic.ByteStringObject}
    return Name(f"/{value}") if isinstance(value, str) else kinds.get(type(value), generic.FloatObject)(value)


def picture(writer, content=INK, **more):
    entries = as_pdf({"Subtype": "Form", "BBox": (0, 0, 9, 9)} | more)
    return writer.add_object(generic.StreamObject(entries, content))


def annotated(pdf, kind, rect, content=INK, look=(), **more):
    def add(writer, page):
        own = {"AP": {"N": picture(writer, content, **dict(look))}} if content is not None else {}
        note = as_pdf({"Type": "Annot", "Subtype": kind, "Rect": rect} | own | more)
        page["/Annots"] = generic.ArrayObject([*page.get("/Annots", ()), writer.add_object(note)])

    return updated(pdf, add)


def on_page(pdf, **entries):
    return updated(pdf, lambda _, page: page.update(as_pdf(entries)))


def in_catalogue(pdf, **entries):
    return updated(pdf, lambda writer, _: writer.root.update(as_pdf(entries)))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("drawn-after-signing", "no picture of its own"),
        ("drawn-before-signing", "no picture of its own"),
        ("link-borders", "a link with a border"),
        ("print-only-layer", "a layer"),
        ("field-over-mark", "an unsigned field with a picture"),
    ],
)
def test_what_only_other_viewers_draw_is_named(pvc, name, words):
    verdict = pvc.json("verify", FILES / f"{name}.pdf", code=1)
    assert (verdict["arithmetic"], verdict["pages"], verdict["signature"]) == ("agrees", "differ", "intact")
    assert words in verdict["differences"][0]


def test_the_honest_files(pvc):
    assert pvc.json("verify", FILES / "as-signed.pdf")["pages"] == "match"
    noted = pvc.json("verify", FILES / "honest-note.pdf")
    assert (noted["signature"], noted["later"]) == ("intact", [{"kind": "note", "signer": None}])
    resaved = pvc.json("verify", FILES / "honest-resaved.pdf", code=1)
    assert resaved["arithmetic"] == "agrees" and "rewritten" in resaved["verdict"]
    assert "11,32,654.86" in resaved["verdict"]
    assert "false, or from a newer" in pvc.refused("verify", FILES / "unknown-layout.pdf")


def test_a_false_value_is_found_under_any_id(real):
    snapshot = real.books.snapshot()
    statement = verify((FILES / "renamed-series.pdf").read_bytes()).statement
    found = against_table(statement, snapshot.library, snapshot.values)
    assert found.headline == "Index values: 1 different, 5 the same" and "Basic metals" in found.different[0]
    assert against_table(statement, snapshot.library, {}).headline == "Index values: not checked"
    theirs = snapshot.library.with_own([], [Series("wpi-2011-basic-metals", "My own", own=True)])
    assert against_table(statement, theirs, snapshot.values).headline == "Index values: 2 not checked, 4 the same"


def with_a_key_twice(pdf):
    doctored = annotated(pdf, "Polygon", (0, 0, 0, 0), None, Vertices=(0, 0, 600, 0, 600, 800), IC=(1, 1, 1))
    head, _, tail = doctored.rpartition(b"/Trans <<\n>>")
    return head + b"/Annots [ ] " + tail


def with_a_long_number(writer, page):
    """Ghostscript then prints that text elsewhere."""
    content = page["/Contents"].data.replace(b" Tm", b"0" * 300 + b" Tm", 1)
    page["/Contents"] = writer.add_object(generic.StreamObject(stream_data=content))
    page["/Contents"].compress()


def with_a_stray_object(pdf):
    """Which a viewer takes for the page's drawing if it has to repair the file."""
    number = int(re.search(rb"/Contents (\d+) 0 R", pdf)[1])
    stray = b"%d 0 obj\n<</Length 0>>stream\n\nendstream\nendobj\n" % number
    return pdf + stray + pdf[pdf.rindex(b"startxref") :]


@pytest.mark.parametrize(
    ("doctor", "words"),
    [
        (lambda pdf: annotated(pdf, "Stamp", BLANK, b"Q Q " + INK), "may not stay in its rectangle"),
        (lambda pdf: annotated(pdf, "Stamp", BLANK, b"[q] 1Q " + INK), "may not stay in its rectangle"),
        (lambda pdf: annotated(pdf, "Stamp", BLANK, b"Q " + INK, {"Subtype": "Image"}), "may not stay"),
        (lambda pdf: annotated(pdf, "Stamp", BLANK, F=8), "may not stay in its rectangle"),
        (lambda pdf: annotated(pdf, "Stamp", (0, 0, 0, 0)), "may not stay in its rectangle"),
        (lambda pdf: annotated(pdf, "Ink", BLANK, InkList=[TOTAL]), "leaves its rectangle"),
        (lambda pdf: annotated(pdf, "Stamp", BLANK, OC={}), "a layer"),
        (lambda pdf: annotated(pdf, "Link", TOTAL, None), "a link with a border"),
        (lambda pdf: annotated(pdf, "Watermark", BLANK), "of the kind “Watermark”"),
        (lambda pdf: annotated(pdf, "Widget", BLANK, FT="Tx"), "a form field"),
        (lambda pdf: annotated(pdf, "Popup", TOTAL, None, Open=True), "over the print"),
        (lambda pdf: annotated(pdf, "Text", (TOTAL[0] - 25, TOTAL[1]) * 2, None), "over the print"),
        (lambda pdf: on_page(pdf, TrimBox=(0, 400, 595, 842)), "a change of size"),
        (lambda pdf: on_page(pdf, UserUnit=2), "a change of size"),
        (lambda pdf: on_page(pdf, Rotate=180), "not as the data makes it"),
        (lambda pdf: on_page(pdf, AA={"O": {"S": "JavaScript"}}), "a script"),
        (lambda pdf: in_catalogue(pdf, ViewerPreferences={"PrintPageRange": (1, 1)}), "/PrintPageRange"),
        (lambda pdf: in_catalogue(pdf, Collection={}), "/Collection"),
        (lambda pdf: annotated(pdf, "Stamp", BLANK, b"<5120>", {"F": "ASCIIHexDecode"}), "packed in an unusual way"),
        (lambda pdf: updated(pdf, with_a_long_number), "drawing that the data does not make"),
        (with_a_key_twice, "cannot be read"),
        (with_a_stray_object, "may read differently"),
    ],
)
def test_whatever_is_not_on_the_list_fails_by_name(doctor, words):
    for pdf in (SIGNED, UNSIGNED):
        verdict = verify(doctor(pdf))
        assert (verdict.arithmetic, verdict.pages) == ("agrees", "differ")
        assert words in " ".join(verdict.page_faults)


def test_nothing_may_cover_the_signers_mark():
    over = (400, 440, 500, 470)
    assert verify(annotated(SIGNED, "Stamp", over)).page_faults == ["Something lies over the signer's mark."]
    assert verify(annotated(UNSIGNED, "Stamp", over)).comparison.additions

    def second_face(writer, page):
        copy = table(**{key[1:]: value for key, value in dict.items(page["/Annots"][0])})
        copy["/AP"] = as_pdf({"N": picture(writer)})
        page["/Annots"] = generic.ArrayObject([writer.add_object(copy), *page["/Annots"]])

    assert verify(updated(SIGNED, second_face)).page_faults == ["Something lies over the signer's mark."]


def respelt(writer, page):
    """As Acrobat saves a page."""
    page.update(
        as_pdf(
            dict.fromkeys(
                ("MediaBox", "CropBox"), (0.0, 0, generic.FloatObject("595.276"), generic.FloatObject("841.89"))
            )
        )
    )
    content = re.sub(rb" (\d+)\.00 ", rb"  \1 ", page["/Contents"].data)
    assert content != page["/Contents"].data
    packed = generic.StreamObject(as_pdf({"Filter": "FlateDecode"}), encoded_data=zlib.compress(content, 9))
    page["/Contents"] = as_pdf([writer.add_object(packed)])


def with_an_empty_field(pdf):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    fields.append_signature_field(writer, fields.SigFieldSpec("Purchaser", box=BLANK))
    writer.write(output)
    return output.getvalue()


def saved_by_pdfium(pdf):
    """With a shape, to which it gives a picture when it draws the page."""
    raw, output = pypdfium2.raw, io.BytesIO()
    with closing(pypdfium2.PdfDocument(pdf)) as document, closing(document[0]) as page:
        note = raw.FPDFPage_CreateAnnot(page, raw.FPDF_ANNOT_SQUARE)
        raw.FPDFAnnot_SetRect(note, raw.FS_RECTF(60, 26, 260, 2))
        raw.FPDFPage_CloseAnnot(note)
        page.render().close()
        document.save(output, flags=raw.FPDF_INCREMENTAL)
    return output.getvalue()


@pytest.mark.parametrize(
    "add",
    [
        lambda pdf: updated(pdf, respelt),
        lambda pdf: annotated(
            pdf, "Text", (566, 700, 586, 720), None, F=28, Contents=generic.pdf_string("12 10 objections")
        ),
        lambda pdf: annotated(pdf, "Popup", TOTAL, None, Open=False),
        lambda pdf: annotated(pdf, "Link", TOTAL, None, Border=(0, 0, 0)),
        lambda pdf: annotated(pdf, "Ink", (60, 2, 260, 22), InkList=[(70, 5, 200, 20)]),
        with_an_empty_field,
        saved_by_pdfium,
    ],
)
def test_an_honest_addition_passes(add):
    assert verify(add(UNSIGNED)).pages == "match"
    verdict = verify(add(SIGNED))
    assert (verdict.pages, verdict.signature.state) == ("match", "intact") and verdict.signature.later


def at_random(pdf, draw):
    """Mostly sound, with one or two oddities, so that much of it passes."""

    def seldom(usual, *odd):
        return draw.choice(odd) if draw.random() < 0.15 else usual

    if draw.random() < 0.12:
        layer = {"Type": "OCG", "Name": b"L"}
        box = draw.choice([(0, 0, 595.2756, 841.8898), (0, 400, 595, 842), (-99, -99, 700, 900)])
        return draw.choice(
            [
                lambda: on_page(pdf, **{draw.choice(["MediaBox", "CropBox", "TrimBox", "ArtBox", "BleedBox"]): box}),
                lambda: on_page(pdf, Rotate=draw.choice([0, 90, 180, 360])),
                lambda: in_catalogue(pdf, OCProperties={"OCGs": [layer], "D": {"OFF": [layer]}}),
                lambda: in_catalogue(pdf, AcroForm={"Fields": [], "NeedAppearances": True}),
            ]
        )()
    left, low = draw.choice([(4, draw.randrange(40, 780)), (566, draw.randrange(40, 780)), (draw.randrange(560), 815)])
    near = (left, low, left + draw.randint(2, 24), low + draw.randint(2, 24))
    rect = seldom(
        near,
        TOTAL,
        MARK,
        (0, 0, 0, 0),
        near[::-1],
        (*near[2:], *near[:2]),
        (*TOTAL[:2], *TOTAL[:2]),
        (-50, -50, -9, -9),
    )
    kind, points = draw.choice(KINDS[:16] * 2 + KINDS), seldom(near, TOTAL)
    corners = [points[at] for at in (0, 3, 2, 3, 0, 1, 2, 1)]
    shapes = {"Line": {"L": points}, "Ink": {"InkList": [corners]}, "Widget": {"FT": seldom("Sig", "Tx", "Btn")}}
    shapes |= {name: {"Vertices": corners} for name in ("Polygon", "PolyLine")}
    shapes |= {name: {"QuadPoints": corners} for name in ("Highlight", "Underline", "Squiggly", "StrikeOut", "Redact")}
    more = {"C": (1, 0, 0), "F": seldom(4, 0, 1, 2, 8, 16, 28, 32, 36, 256)} | shapes.get(kind, {})
    more |= seldom(
        {"Border": (0, 0, 0)},
        {},
        {"Border": (0, 0, 9)},
        {"Border": (0, 0, 90)},
        {"BS": {"W": 11}},
        {"Border": (0, 0, 0), "BS": {}},
    )
    more |= seldom(
        {},
        {"OC": {"Type": "OCG"}},
        {"Open": True},
        {"LL": 300},
        {"LE": ["Square"] * 2},
        {"CL": TOTAL},
        {"RD": (-200,) * 4},
        {"Rotate": 45},
    )
    look = seldom(
        {},
        {"BBox": (0, 0, 0, 0)},
        {"BBox": (9, 9, 0, 0)},
        {"Matrix": (0, 0, 0, 0, 0, 0)},
        {"Matrix": (1, 1, -1, 1, 300, 300)},
    )
    content = (
        None if kind in ("Text", "Link", "Popup") and draw.random() < 0.7 else seldom(INK, None, b"Q Q Q " + INK, b"")
    )
    return annotated(pdf, kind, rect, content, look, **more)


def as_viewed(pdf, folder):
    """The first page by poppler and by PDFium, for the screen and for print."""
    (folder / "a.pdf").write_bytes(pdf)
    quietly = {"cwd": folder, "check": True, "capture_output": True}
    subprocess.run([tool("pdftocairo"), "-pdf", "-l", "1", "a.pdf", "printed.pdf"], **quietly)
    pictures = []
    for name in ("a.pdf", "printed.pdf"):
        shown = subprocess.run([tool("pdftoppm"), "-gray", "-cropbox", "-r", "72", "-l", "1", name], **quietly)
        pictures.append(Image.open(io.BytesIO(shown.stdout)))
    with pdfium.opened(pdf) as document:
        document.init_forms()
        return pictures + [drawn(document[0], True, printing) for printing in (False, True)]


@pytest.mark.parametrize("pdf", [SIGNED, UNSIGNED], ids=["signed", "unsigned"])
def test_whatever_passes_is_drawn_as_the_fresh_copy_but_where_it_is_outlined(pdf, tmp_path):
    models, seeds, passed = as_viewed(pdf, tmp_path), range(int(os.environ.get("PVC_ADDITIONS", "70"))), 0
    for seed in seeds:
        doctored = at_random(pdf, random.Random(f"{seed} {len(pdf)}"))
        if not (verdict := verify(doctored)).passed:
            continue
        passed += 1
        for shown, model in zip(as_viewed(doctored, tmp_path), models, strict=True):
            assert shown.size == model.size, seed
            changed = ImageChops.difference(shown, model)
            for left, top, right, bottom in (box for each in verdict.comparison.additions for box in each.boxes):
                ImageDraw.Draw(changed).rectangle((left - 1, top - 1, right + 1, bottom + 1), fill=0)
            assert changed.getbbox() is None, seed
    assert len(seeds) / 5 < passed < len(seeds) * 4 / 5
