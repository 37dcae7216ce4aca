"""The firm's name at the head of a document, unless its own stationery has it."""

from pvc_desktop.documents.pdf.pages import MARGIN, MM, RIGHT, SMALL, WIDTH, Pages, Type
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.statement import Firm
from pvc_desktop.wording.layouts import say

_NAME = Type(14, bold=True)
_LOGO_WIDTH, _LOGO_HEIGHT = 130, 46


def headed_pages(firm: Firm) -> Pages:
    """New pages, with the letterhead on the first, or with room for the stationery's on each."""
    pages = Pages(top=max(MARGIN, firm.stationery_mm * MM))
    party = firm.party
    if firm.stationery_mm or not (party.name or firm.logo):
        return pages
    x = MARGIN + (pages.picture(firm.logo, MARGIN, pages.y, _LOGO_WIDTH, _LOGO_HEIGHT) + 12 if firm.logo else 0)
    details = (party.address.replace("\n", ", "), party.gstin and say("page.gstin", gstin=party.gstin), firm.contact)
    y = pages.lines(x, pages.y, _NAME.wrap(party.name, RIGHT - x), _NAME)
    if any(details):
        y = pages.lines(x, y, SMALL.wrap(joined(*details, by=" · "), RIGHT - x), SMALL)
    pages.y = max(y, pages.y + (_LOGO_HEIGHT if firm.logo else 0)) + 6
    pages.rule(MARGIN, pages.y, WIDTH, 1.2)
    pages.y += 10
    return pages
