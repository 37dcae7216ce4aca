"""The tables of a web page, as a browser shows them."""

import re
from html.parser import HTMLParser

from pvc_desktop.errors import Refused
from pvc_desktop.reading.sheets import limits
from pvc_desktop.reading.sheets.cells import Cell, Sheet, figures_apart
from pvc_desktop.reading.sheets.workbooks.marks import Marks

_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|meta|table|style|div)", re.IGNORECASE)
_TAG_BEFORE_ANY_SEPARATOR = re.compile(r"\s*+[^<,;|\t\"]*+<[a-z!?]", re.IGNORECASE)
_TABLE = re.compile(r"<table[\s>]", re.IGNORECASE)
_STYLES = re.compile(r"<style\b[^<>]*>((?:[^<]++|<!--)*+)", re.IGNORECASE)
_HIDES = re.compile(r"(?<![\w-])(display\s*:\s*none|visibility\s*:\s*hidden)", re.IGNORECASE)
_SAVED_BY_EXCEL = re.compile(r"<meta\s+name=\"?generator\"?\s+content=\"?microsoft excel", re.IGNORECASE)
_WIDEST_SPAN = 256

_GRID = {"table", "tr", "td", "th"}
_NEVER_SHOWN = {"style", "script", "title", "template", "xml"}
_NEVER_CLOSED = {"br", "hr", "img", "input", "meta", "link", "col", "wbr"}
_BLOCKS = {"p", "div", "li", "dt", "dd", "pre", "center", "blockquote", "caption", "hr", "option"}
_BLOCKS |= {f"h{level}" for level in range(1, 7)}


def is_page(text: str) -> bool:
    """Markup in a cell of a CSV file does not make it one."""
    return bool(_PAGE.match(text) or (_TAG_BEFORE_ANY_SEPARATOR.match(text) and _TABLE.search(text)))


def _hiding_selectors(styles: str) -> set[str]:
    """Those of rules that always hold, which a rule inside `@media print` does not."""
    selectors: set[str] = set()
    depth, before = 0, ""
    for text, brace in re.findall(r"([^{}]*)([{}]|\Z)", re.sub(r"(?s)/\*.*?(\*/|\Z)|<!--|-->", "", styles)):
        if brace == "{":
            depth, before = depth + 1, text
        elif brace:
            depth = max(depth - 1, 0)
            if not depth and _HIDES.search(text):
                selectors.update(each.strip() for each in before.split(","))
    return selectors


class _Tables(HTMLParser):
    """Every table on a page, one under another. A merged cell's text stays in its first cell.

    Hidden text inside a cell is no part of it, but hidden rows and columns are read, as in a workbook.
    Excel hides the end of a text that is too long for its column, so its own pages are read whole.
    """

    def __init__(self, styles: str, saved_by_excel: bool) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.marks = Marks()
        self._hiding = _hiding_selectors(styles)
        self._saved_by_excel = saved_by_excel
        self._text: list[str] = []
        self._span = (1, 1)
        self._in_cell = False
        self._unseen_tag, self._unseen_depth = "", 0
        self._covered_until: dict[int, int] = {}
        self._cells = 0

    def _is_hidden(self, tag: str, attributes: dict[str, str | None]) -> bool:
        names = [f".{name}" for name in (attributes.get("class") or "").split()]
        by_rule = any(name in self._hiding or tag + name in self._hiding for name in names)
        return by_rule or "hidden" in attributes or bool(_HIDES.search(attributes.get("style") or ""))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag in _GRID:
            self.finish_cell()
        if tag == "tr":
            if self._is_hidden(tag, attributes):
                self.marks.hidden_rows.add(len(self.rows))
            self.rows.append([])
        elif tag in ("td", "th"):
            across, down = (re.sub(r"\D", "", attributes.get(name) or "")[:4] for name in ("colspan", "rowspan"))
            self._span = (min(int(across or 1), _WIDEST_SPAN) or 1, int(down or 1))
            self._in_cell = True
        elif self._unseen_depth:
            if tag == self._unseen_tag:
                self._unseen_depth += 1
        elif tag in _NEVER_SHOWN or (self._in_cell and not self._saved_by_excel and self._is_hidden(tag, attributes)):
            if tag not in _NEVER_CLOSED:
                self._unseen_tag, self._unseen_depth = tag, 1
        elif tag == "br" or tag in _BLOCKS:
            self._text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in _GRID:
            self.finish_cell()
        elif self._unseen_depth:
            if tag == self._unseen_tag:
                self._unseen_depth -= 1
        elif not self._in_cell and tag not in ("b", "i", "span", "font"):
            self.finish_cell()
        elif tag == "br" or tag in _BLOCKS:
            self._text.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._unseen_depth:
            self._text.append(data.replace("\n", " "))

    def finish_cell(self) -> None:
        text, self._text = " ".join(figures_apart("".join(self._text)).split()), []
        if self._in_cell:
            self.rows = self.rows or [[]]
            row, (across, down) = self.rows[-1], self._span
            before = len(row)
            while self._covered_until.get(len(row), 0) > len(self.rows):
                row.append("")
            for column in range(len(row), len(row) + across):
                self._covered_until[column] = len(self.rows) + down
            if down > 1:
                top = len(self.rows) - 1
                self.marks.merges.append((range(top, top + down), range(len(row), len(row) + across)))
            row += [text, *[""] * (across - 1)]
            self._cells += len(row) - before
            limits.check_cells(self._cells)
        elif text:
            self.rows.append([text])
        self._in_cell, self._unseen_depth = False, 0


def sheet_of(page: str, name: str = "", styles: str = "") -> Sheet:
    """`styles` are the style sheets that came beside the page."""
    limits.check_text(page)
    tables = _Tables("\n".join([styles, *_STYLES.findall(page)]), bool(_SAVED_BY_EXCEL.search(page)))
    try:
        tables.feed(page)
    except AssertionError:
        raise Refused("The file is a damaged web page.") from None
    tables.finish_cell()
    return tables.marks.sheet(name, tables.rows)


def has_figures(sheet: Sheet) -> bool:
    return any(sum(map(bool, row)) > 1 and any(re.search(r"\d", str(cell)) for cell in row) for row in sheet.rows)


def no_figures() -> Refused:
    return Refused(
        "The file is a web page with no table of figures, not a workbook. "
        "The download probably failed: download it again."
    )


def read(page: str) -> list[Sheet]:
    sheet = sheet_of(page)
    if has_figures(sheet):
        return [sheet]
    if "<x:WorksheetSource" in page:
        raise Refused(
            "The file is only the frame of a workbook that was saved as a web page: its sheets are in a folder "
            "beside it. Open it in Excel and save it as .xlsx."
        )
    raise no_figures()
