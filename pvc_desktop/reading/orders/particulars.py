"""An order's number, dates, purchaser and tax rate, from the lines around its bill. Each is only a proposal."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.dates import as_date, show_date
from pvc_desktop.notation.numbers import plain
from pvc_desktop.reading.sheets.cells import Sheet, text_of

_LONGEST_LINE, _MOST_CELLS = 600, 4
_DAY = re.compile(
    r"(?<![\w/])(\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-](\d{4}|\d\d)|[A-Za-z]{3,9} \d\d?, \d{4}"
    r"|\d\d?(st|nd|rd|th)?[ ./-]*[A-Za-z]{3,9}[ ./,'-]*(\d{4}|\d\d))(?![\w/])"
)
_ORDER = r"(?:\b[PW]\.? ?O\b|\b(?:order|LOA|LOI|contract|agreement|letter of (?:award|acceptance|intent))\b)"
_NUMBER = re.compile(
    rf"(?i){_ORDER}\.?(?: ?(?:no|number|ref)\b\.?| ?#)?(?: ?(?:&|and) date)?[\s:.-]*"
    r"(?P<number>(?=\S*\d|\S*/)[^\s,;]+(?: [^\s,;]*[\d/][^\s,;]*){0,2}?)(?=\s*$|\t|[,;]|\s+(?:dated?|dt|of|for)\b)"
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)\b(amend|exten[ds]|revis|valid|corrigend|your\b|offer|quot|previous|earlier|original|clause|item\b"
    r"|(price|financial|commercial) (bid|part)|pre-?bid|guarantee|payment|commenc|start|from\b|after\b)"
)
_TENDER = re.compile(r"(?i)\b(tender|bid|NIT|enquiry|RFQ)")
# The first that fits the words before a date says which date it is.
_DATES = {
    "base_date": re.compile(r"(?i)\bbase date"),
    "tender_opened": re.compile(r"(?i)\bopen"),
    "due": re.compile(
        r"(?i)\b(deliver|complet|suppl[yi])\w*( \w+){0,8}?( (by|before|up ?to|date|due|due on)|\s*[:\t])\W*$"
    ),
    "tender_due": re.compile(r"(?i)\b(due|submi|clos(ed|ing)|last date)"),
    "order_date": re.compile(rf"(?i){_ORDER}"),
}
_ONLY_DATED = re.compile(r"(?i)\W*(dated?|dt)\W*")
_LABELS = {
    "purchaser.name": r"purchaser|buyer|customer|client|employer|owner|tender inviting authority|bill to",
    "title": r"name of (?:the )?work|subject|sub",
}
_A_BODY = re.compile(
    r"(?i)[^:\t\d]*\b(ltd|limited|nigam|corporation|board|railways?|company|department|undertaking)\b[^:\t]*"
)
_THE_SELLER = re.compile(r"(?i)\b(m/s|to|bidder|supplier|vendor|contractor)\b")
_TAX = re.compile(r"(?i)\b(?P<kind>[ICS]?)GST\b(?: rate)?[\s@(:-]*(?:at )?(?P<rate>\d\d?(?:\.\d\d?)?) ?%")


class Particular(NamedTuple):
    """`text` is for the field, and is empty where the papers disagree. `words` are where it stands."""

    text: str
    words: tuple[str, ...]


def lines_around(sheets: Iterable[Sheet]) -> list[str]:
    """Titles, notes and headings, but no row of the table itself. A tab parts the cells."""
    lines = []
    for row in (row for sheet in sheets for row in sheet.rows):
        cells = [cell for cell in row if cell != ""]
        texts = [show_date(cell) if isinstance(cell, date) else text_of(cell) for cell in cells]
        figures = sum(bool(re.fullmatch(r"[\d,.]+", text)) and not as_date(text) for text in texts)
        if figures < 2 and (len(cells) <= _MOST_CELLS or not figures):
            lines += "\t".join(texts).splitlines()
    return lines


def _dates(line: str, above: str) -> Iterator[tuple[str, str]]:
    start = 0
    for found in _DAY.finditer(line):
        if (day := as_date(found[0])) is None:
            continue
        lead, start = line[start : found.start()], found.end()
        # An earlier sentence or cell is about something else, unless this one has only the word “dated”.
        parts = [
            part for part in re.split(r"(?<=[a-z]{4})\. |(?<=\.[A-Z]\.) (?=[A-Z][a-z]{3})|[;\t]", lead) if part.strip()
        ]
        lead = parts[-1] if parts else ""
        if _ONLY_DATED.fullmatch(lead) or not re.search(r"(?i)[a-z]{2}|p\.o", lead):
            lead = " ".join(parts[-3:]) if parts[1:] else above if not _DAY.search(above) else ""
        name = next((name for name, words in _DATES.items() if words.search(lead)), "")
        is_of_tender = bool(_TENDER.search(line if name.startswith("tender") else lead))
        if name and is_of_tender == name.startswith("tender") and not _OF_SOMETHING_ELSE.search(lead):
            yield name, show_date(day)


def _in_line(line: str, above: str) -> Iterator[tuple[str, str]]:
    yield from _dates(line, above)
    for found in _NUMBER.finditer(line):
        number, before = found["number"].rstrip("."), line[: found.start()]
        if re.search(r"\d", number) and not as_date(number) and not _OF_SOMETHING_ELSE.search(before[-30:]):
            yield "number", number
    for name, labels in _LABELS.items():
        if labelled := re.match(rf"(?i)\s*(?:name of (?:the )?)?(?:{labels})\.?\s*[:\t][\s:-]*([^\t]+)", line):
            yield name, labelled[1].strip()
    for found in _TAX.finditer(line):
        kind = found["kind"].upper()
        yield "gst_percent", plain(Decimal(found["rate"]) * (2 if kind in ("C", "S") else 1))
    for letters, kind in (("I", "inter-state"), ("S", "intra-state"), ("UT", "union-territory")):
        if re.search(rf"\b{letters}GST\b", line):
            yield "gst_kind", kind


def _letterhead(lines: Sequence[str], own_name: str) -> Iterator[tuple[str, str]]:
    for line in lines[:3]:
        if _A_BODY.fullmatch(line) and not _THE_SELLER.search(line) and squeezed(line) != squeezed(own_name):
            yield line.strip(), line.strip()
            return


def particulars(papers: Iterable[Sequence[str]], own_name: str = "") -> dict[str, Particular]:
    """By the keys of a contract. Each paper is its lines, and `own_name` is the user's firm, which is no purchaser."""
    found: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    heads: list[tuple[str, str]] = []
    for paper in papers:
        lines = [line for line in paper if line.strip() and len(line) <= _LONGEST_LINE]
        heads += _letterhead(lines, own_name)
        for above, line in zip(["", *lines], lines, strict=False):
            for name, text in _in_line(line, above):
                cell = next((cell for cell in line.split("\t") if name.startswith("gst") and "GST" in cell), line)
                found[name].setdefault(squeezed(text), (text, " ".join(cell.split())))
    if heads and "purchaser.name" not in found:
        found["purchaser.name"] = {squeezed(text): (text, words) for text, words in heads}
    proposed = {}
    for name, said in found.items():
        texts, words = zip(*said.values(), strict=True)
        proposed[name] = Particular("" if texts[1:] else texts[0], tuple(dict.fromkeys(words)))
    return proposed
