"""An order's number, dates, purchaser and tax rate, from the lines around its bill.

A wrong date costs more than a blank. So one is proposed only from plain words, and only if no other line gives another.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from pvc_desktop.notation.codes import squeezed
from pvc_desktop.notation.dates import as_date, show_date
from pvc_desktop.notation.numbers import plain
from pvc_desktop.reading.sheets.cells import Cell, Sheet, text_of

_LONGEST_LINE, _MOST_CELLS, _TITLE_LINES = 600, 4, 3
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DAY = re.compile(
    rf"(?i)(?<![\w/])(?:\d{{4}}-\d\d-\d\d|\d\d?[./-]\d\d?[./-](?:\d{{4}}|\d\d)|{_MONTH} \d\d?, \d{{4}}"
    rf"|\d\d?(?:st|nd|rd|th)?[ ./-]*{_MONTH}[ ./,'-]*(?:\d{{4}}|\d\d))(?![\w/])"
)
_SENTENCE_END = re.compile(r"(?<=[a-z]{4})\. |(?<=\.[A-Z]\.) (?=[A-Z][a-z]{4})|^\. |[;\t]")
_ORDER = r"(?:\b[PW]\.? ?O\b|\bA/T\b|\b(?:order|LOA|LOI|contract|agreement|letter of (?:award|acceptance|intent))\b)"
_NUMBER = re.compile(
    rf"(?i)(?P<word>{_ORDER})\.?(?: ?(?:ref\b\.? ?)?(?:no|number|ref)\b\.?| ?#)?(?: ?(?:&|and) date)?[\s:.-]*"
    r"(?P<number>(?=\S*[\d/])[^\s,;]+(?: [^\s,;]*[\d/][^\s,;]*){0,2}?)"
    rf"(?=\s*$|\t|[,;]|\s+(?:dated?|dt|of|for)\b|\s+{_ORDER})"
)
_PURCHASERS = re.compile(
    r"(?i)(\bP\.? ?O|\bLO[AI]|(^|[^\w\s]|\b(purchase|supply|work|your|the|of|for|to|against|under))\s+\S+)$"
)
_ITS_NUMBER = re.compile(r"(?i)\s*(ref\b\.? ?(no\b)?|no\b)")
_TENDER = re.compile(r"(?i)\b(tender|bid|NIT|enquiry|RFQ)")
# The first that fits the words before a date says which date it is.
_DATES = {
    "base_date": re.compile(r"(?i)\bbase date"),
    "tender_opened": re.compile(r"(?i)\bopen"),
    "due": re.compile(r"(?i)\b(deliver|complet|suppl(y|ied) (by|before))"),
    "tender_due": re.compile(r"(?i)\b(due|submi|clos(ed|ing)|last date)"),
    "order_date": re.compile(rf"(?i){_ORDER}"),
}
_ONLY_DATED = re.compile(r"(?i)\W*(dated?|dt)?\W*")
# Any other word may qualify what is said, as “prototype”, “extended” and “freight” do.
_PLAIN = re.compile(
    r"(?i)the|of|to|be|by|on|or|before|up|upto|is|was|shall|should|must|will|and|at|as|our|against|vide|note|no|number|ref"
    r"|dated?|dt|hrs|[ap]m|base|due|last|open(ed|ing)|clos(ed|ing)|submission|tenders?|bids?|nit|enquiry|rfq|technical"
    r"|deliver(y|ed)|complet(e|ed|ion)|suppl(y|ies|ied)|all|entire|materials?|goods|works?|contractual|scheduled?"
    r"|purchase|order|[pw]|[pw]?o|lo[ai]|contract|agreement|letter|award|acceptance|intent"
    r"|(i|c|s|ut)?gst|rate|extra|plus|add|applicable|paid|payable|amount|rs|tax(es)?|present(ly)?|currently"
)
_AMENDS = re.compile(r"(?i)\b(amendment|corrigendum)\b")
_LABELS = {
    "purchaser.name": r"purchaser|buyer|customer|client|employer|owner|tender inviting authority|bill to",
    "title": r"name of (?:the )?work|subject|sub",
}
_A_BODY = re.compile(
    r"(?i)[^:\t\d]*\b(ltd|limited|nigam|corporation|board|railways?|company|department|undertaking)\b[^:\t]*"
)
_THE_SELLER = re.compile(r"(?i)\b(m/s|to|bidder|supplier|vendor|contractor)\b")
_TAX = re.compile(r"(?i)\b(?P<kind>[ICS]?)GST\b(?: rate| extra)?[\s@(:-]*(?:at )?(?P<rate>\d\d?(?:\.\d\d?)?) ?%")
_TAX_KINDS = {"IGST": "inter-state", "SGST": "intra-state", "UTGST": "union-territory"}


class Particular(NamedTuple):
    """`text` is for the field, and is empty where the papers leave it unsure. `words` are where they speak of it."""

    text: str
    words: tuple[str, ...]


class _Said(NamedTuple):
    name: str
    text: str
    words: str
    is_plain: bool = True


def line_of(row: Sequence[Cell]) -> str:
    """A tab parts the cells."""
    return "\t".join(show_date(cell) if isinstance(cell, date) else text_of(cell) for cell in row if cell != "")


def lines_around(sheets: Iterable[Sheet]) -> list[str]:
    """Titles, notes and headings, but no row of the table itself."""
    lines = []
    for line in (line_of(row) for sheet in sheets for row in sheet.rows):
        texts = line.split("\t")
        figures = sum(bool(re.fullmatch(r"[\d,.]+", text)) and not as_date(text) for text in texts)
        if figures < 2 and (len(texts) <= _MOST_CELLS or not figures):
            lines += line.splitlines()
    return lines


def _is_plain(text: str) -> bool:
    """Numbers and references aside."""
    return all(map(_PLAIN.fullmatch, re.findall(r"[^\W\d_]+", re.sub(r"\S*[\d/]\S*", " ", text))))


def _sentences(text: str) -> list[str]:
    return [part for part in _SENTENCE_END.split(text) if part.strip()]


def _dates(line: str, above: str) -> Iterator[_Said]:
    days, between, name = _DAY.findall(line), _DAY.split(line), ""
    for written, (before, after) in zip(days, pairwise(between), strict=True):
        parts = _sentences(before)
        lead = parts[-1] if parts else ""
        if _ONLY_DATED.fullmatch(lead) and not name:
            lead = " ".join(parts[-3:]) if parts[1:] else "" if _DAY.search(above) else above
        its_own = next((name for name, words in _DATES.items() if words.search(lead)), "")
        if bool(_TENDER.search(line if its_own.startswith("tender") else lead)) != its_own.startswith("tender"):
            its_own = ""
        # A second date in one sentence ends a period, or extends the first.
        name = its_own or ("" if _SENTENCE_END.search(before) else name)
        if name and (day := as_date(written)):
            is_plain = bool(its_own) and _is_plain(lead) and _is_plain(_SENTENCE_END.split(after)[0])
            yield _Said(name, show_date(day), line, is_plain)


def _tax(line: str) -> Iterator[_Said]:
    for sentence in _sentences(line):
        rates = list(_TAX.finditer(sentence))
        is_plain = _is_plain(sentence) and len(rates) == sentence.count("%")
        for found in rates:
            rate = Decimal(found["rate"]) * (2 if found["kind"].upper() in ("C", "S") else 1)
            yield _Said("gst_percent", plain(rate), sentence, is_plain)
        yield from (_Said("gst_kind", kind, sentence, is_plain) for tax, kind in _TAX_KINDS.items() if tax in sentence)


def _numbered(line: str) -> Iterator[tuple[str, str, str]]:
    """Each order's number, with the word for an order and the words of its sentence that come before that."""
    for found in _NUMBER.finditer(line[:_LONGEST_LINE]):
        number, lead = found["number"].rstrip("."), _SENTENCE_END.split(line[: found.start()])[-1]
        if re.search(r"\d", number) and not as_date(number):
            yield number, found["word"], lead.rpartition(":")[2]


def order_numbers(line: str) -> list[str]:
    """Not those of a sales order, a release order or the like."""
    return [number for number, word, lead in _numbered(line) if _PURCHASERS.search(f"{lead} {word}")]


def _names(line: str) -> Iterator[_Said]:
    yield from (_Said("number", number, line) for number, _, lead in _numbered(line) if _is_plain(lead))
    for name, labels in _LABELS.items():
        if labelled := re.match(rf"(?i)\s*(?:name of (?:the )?)?(?:{labels})\.?\s*[:\t][\s:-]*([^\t]+)", line):
            yield _Said(name, labelled[1].strip(), line)


def _in_paper(lines: Sequence[str]) -> list[_Said]:
    said: list[_Said] = []
    for above, line in pairwise(["", *lines]):
        if _ITS_NUMBER.match(line) and re.fullmatch(rf"(?i)\s*(purchase |work |supply )?{_ORDER}\s*", above):
            line = f"{above.strip()} {line.strip()}"
        said += (*_names(line), *_dates(line, above), *_tax(line))
    if not any(each.name == "number" for each in said):
        said = [each for each in said if each.name != "title"]  # It may be a circular's subject.
    text = "\n".join(lines)
    is_month_first = any(not as_date(day) and as_date(day, month_first=True) for day in _DAY.findall(text))
    is_amendment = any(map(_AMENDS.search, lines[:_TITLE_LINES])) or re.search(r"(?im)^\s*read( as)?\s*:", text)
    return [
        each._replace(is_plain=False) if each.name in _DATES and (is_month_first or is_amendment) else each
        for each in said
    ]


def _letterhead(lines: Sequence[str], own_name: str) -> list[_Said]:
    bodies = (line.strip() for line in lines[:_TITLE_LINES] if _A_BODY.fullmatch(line) and not _THE_SELLER.search(line))
    return [_Said("purchaser.name", name, name) for name in bodies if squeezed(name) != squeezed(own_name)][:1]


def particulars(papers: Iterable[Sequence[str]], own_name: str = "") -> dict[str, Particular]:
    """By the keys of a contract. Each paper is its lines, and `own_name` is the user's firm, which is no purchaser."""
    by_name, heads = defaultdict[str, list[_Said]](list), list[_Said]()
    for paper in papers:
        lines = [re.sub(r" {3,}", "\t", line) for line in paper if line.strip() and len(line) <= _LONGEST_LINE]
        heads += _letterhead(lines, own_name)
        for each in _in_paper(lines):
            by_name[each.name].append(each)
    if heads:
        by_name.setdefault("purchaser.name", heads)
    proposed = {}
    for name, said in by_name.items():
        said.sort(key=lambda each: not each.is_plain)
        is_sure = said[0].is_plain and len({squeezed(each.text) for each in said}) == 1
        words = dict.fromkeys(" ".join(each.words.split()) for each in said)
        proposed[name] = Particular(said[0].text if is_sure else "", tuple(words))
    return proposed
