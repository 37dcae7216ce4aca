"""Finding a clause in a tender of 500 full pages."""

from pathlib import Path
from random import Random
from statistics import median

from reportlab.pdfgen.canvas import Canvas

from benchmarks.timing import RUNS, seconds
from pvc_desktop.formats.built_in import built_in
from pvc_desktop.reading.clause_text.plain import plain_of
from pvc_desktop.workflows.clauses import clause_drafts

PAGES, LINES = 500, 55
CLAUSE = Path("tests/cases/clauses/stacked.txt")
PROSE = (
    "The Contractor shall deliver 33/11 kV equipment to IS 1180 (Part 1) within 30 days of the date of award, "
    "and the price of the goods is inclusive of packing. Notice is due two months prior to despatch."
)


def tender(path: Path) -> Path:
    canvas, chance, words = Canvas(str(path)), Random(1), PROSE.split()
    for page in range(PAGES):
        lines = [" ".join(chance.choices(words, k=17)) for _ in range(LINES)]
        text = canvas.beginText(40, 800)
        text.setFont("Helvetica", 9, 13)
        text.textLines(["Tender 41/2024", *(CLAUSE.read_text().splitlines() if page == 400 else lines)], trim=0)
        canvas.drawText(text)
        canvas.showPage()
    canvas.save()
    return path


def run(folder: Path) -> None:
    path = tender(folder / "tender.pdf")
    (draft,) = clause_drafts.read(path, built_in()).drafts

    def read_afresh() -> None:
        plain_of.cache_clear()
        clause_drafts.read(path, built_in())

    taken = median(seconds(read_afresh) for _ in range(RUNS))
    print(f"{PAGES} pages of {LINES} lines, with a clause of {len(draft.terms)} terms on page 401: {taken:.2f} s")
