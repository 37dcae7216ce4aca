"""The covering letter of a statement, as a PDF of its own."""

from collections.abc import Sequence

from pvc_desktop.documents.pdf.fonts import STAND_IN
from pvc_desktop.documents.pdf.letterhead import headed_pages
from pvc_desktop.documents.pdf.pages import MARGIN, RIGHT, WIDTH, Pages, Type
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.words import joined, listed
from pvc_desktop.pricing.statement import Firm, Statement
from pvc_desktop.wording.statement_text import party_text

_TEXT, _STRONG = Type(11), Type(11, bold=True)
_GAP, _ROOM_TO_SIGN = 10, 52


def render_letter(statement: Statement, body: str, enclosures: Sequence[str]) -> tuple[bytes, tuple[str, ...]]:
    """The PDF and any warnings. A line of the body that starts with "Subject" or "Sub:" is set in bold."""
    firm = statement.firm
    pages = headed_pages(firm)
    pages.canvas.setTitle(f"Covering letter for {statement.number}")
    pages.y += _GAP
    pages.lines(RIGHT, pages.y, [show_date(statement.day)], _TEXT, right=True)
    pages.paragraph(f"Our reference: {statement.number}", _TEXT, after=2 * _GAP)
    address = _TEXT.wrap(f"To\n{party_text(statement.contract.purchaser)}", WIDTH * 0.6)
    pages.paragraph("\n".join(address), _TEXT, after=2 * _GAP)
    *lines, closing = body.strip().split("\n")
    for line in lines:
        if line.strip():
            pages.paragraph(line, _STRONG if line.lower().startswith(("subject", "sub:", "sub.")) else _TEXT, after=0)
        else:
            pages.y += _GAP
    _sign_off(pages, firm, closing)
    pages.paragraph("\n".join(["Enclosed:", *enclosures]), _TEXT)
    pdf = pages.finish()
    lacking = listed((f"“{c}” (U+{ord(c):04X})" for c in sorted(pages.lacking)), 12)
    return pdf, (f"The font lacks {lacking}; the letter has “{STAND_IN}” instead.",) if lacking else ()


def _sign_off(pages: Pages, firm: Firm, closing: str) -> None:
    """The last line of the letter stays with the signature."""
    name = firm.party.name and f"For {firm.party.name}"
    signatory = joined(firm.signatory, firm.designation, by="\n") or "Authorised signatory"
    count = sum(len(_STRONG.wrap(text, WIDTH)) for text in (closing, name, signatory))
    pages.need(count * _TEXT.leading + _ROOM_TO_SIGN + _GAP)
    pages.paragraph(closing, _TEXT)
    pages.paragraph(name, _STRONG)
    if firm.seal:
        pages.picture(firm.seal, MARGIN, pages.y + 2, 170, _ROOM_TO_SIGN - 4)
    pages.y += _ROOM_TO_SIGN
    pages.paragraph(signatory, _TEXT, after=2 * _GAP)
