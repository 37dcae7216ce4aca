"""Reads a sheet of someone's own: which way its months run, and which months go with which figures."""

import re

from pvc_desktop.errors import Faults
from pvc_desktop.progress import checkpoint
from pvc_desktop.reading.indices.axes import Axis, View, find_axes, has_figures, run_length
from pvc_desktop.reading.indices.blocks import AxisReader
from pvc_desktop.reading.indices.found import Found, Unnamed
from pvc_desktop.reading.indices.month_headings import dates_against_headings, heads_dates
from pvc_desktop.reading.sheets.cells import Answers, Sheet, answer_to, is_wording, label, text_of
from pvc_desktop.reading.sheets.month_cells import as_year, could_be, is_dated
from pvc_desktop.reading.sheets.records import TOO_MANY_CELLS


def read_own(sheet: Sheet, answers: Answers) -> Found | None:
    views = {"down": View(sheet, turned=False), "across": View(sheet, turned=True)}
    axes = {way: find_axes(view) for way, view in views.items()}
    longest = max(map(run_length, axes.values()))
    ways = [way for way in views if run_length(axes[way]) == longest]
    with_figures = [way for way in ways if any(has_figures(views[way], a, views[way].width) for a in axes[way])]
    readings = {way: found for way in with_figures or ways if (found := _read(views[way], axes[way], answers)).columns}
    named = {way: f for way, f in readings.items() if not any(isinstance(c.heading, Unnamed) for c in f.columns)}
    readings = named or readings
    if len({tuple(spot for column in found.columns for spot in column.spots) for found in readings.values()}) == 2:
        question = f"Do the months of {sheet.name or 'the sheet'} run down or across?"
        choices = {"down": "Down", "across": "Across"}
        advice = "Add a second month, or use the plain series,month,value form."
        return readings[answer_to(answers, f"direction {sheet.name}", question, choices, advice)]
    return next(iter(readings.values()), None)


def _split_numbers(sheet: Sheet) -> Faults:
    """In a text file, 70,400 without quotes becomes two cells, and would be stored as 70."""
    faults, width, remarks = Faults(), 0, False
    for at, row in enumerate(sheet.rows):
        texts = [text_of(cell) for cell in row]
        if len(row) > 1 and not any(re.fullmatch(r"[\d,.]+", text) and not as_year(text) for text in texts):
            width = max(len(row), width if is_dated(row[0]) else 0)
            remarks = re.match(r"remark|note|comment", label(row[-1])) is not None
        elif width and re.search(r"(^|\t)\d{1,3}\t\d{2,3}(\.|\t|$)", "\t".join(texts)):
            spilt_into_remarks = remarks and len(row) == width and re.fullmatch(r"\d{3}(\.\d+)?", texts[-1])
            if len(row) > width or spilt_into_remarks:
                faults.add(TOO_MANY_CELLS, sheet.place(at))
    return faults


def _read(view: View, axes: list[Axis], answers: Answers) -> Found:
    found = Found(f"Months run {'across' if view.turned else 'down'}")
    if not view.sheet.name:
        found.faults = _split_numbers(view.sheet)
    found.doubts = dates_against_headings(view, axes)
    if run_length(axes):
        # A date in a title or a footnote is no axis.
        axes = [a for a, end in _with_ends(view, axes) if run_length([a]) or has_figures(view, a, end)]
    for axis in axes:
        if len(axis.cells) > 1:
            axis.cells = {row: cell for row, cell in axis.cells.items() if not _is_caption(view, axis, row)}
    axes = _without_rivals(view, [axis for axis in axes if axis.cells], answers)
    for number, (axis, end) in enumerate(_with_ends(view, axes)):
        checkpoint()
        AxisReader(view, axis, range(axis.column if number or view.turned else 0, end), answers, found).read()
    return found


def _with_ends(view: View, axes: list[Axis]) -> list[tuple[Axis, int]]:
    """An axis's figures end at the next axis, or at the sheet's edge."""
    return list(zip(axes, [*(axis.column for axis in axes[1:]), view.width], strict=False))


def _is_caption(view: View, axis: Axis, row: int) -> bool:
    """A date that stands apart from the months, with no figure beside it, nor a mistyped one."""
    if row - 1 in axis.cells or row + 1 in axis.cells:
        return False
    beside = (view.at(row, column) for column in range(axis.column + 1, view.width))
    return all(cell == "" or (is_wording(cell) and not re.match(r"\d", text_of(cell))) for cell in beside)


def _without_rivals(view: View, axes: list[Axis], answers: Answers) -> list[Axis]:
    """Two columns of months in the same rows may be two tables, or the circular's month and the index's."""
    kept: list[Axis] = []
    for axis, end in _with_ends(view, axes):
        last = kept[-1] if kept else None
        shared = [row for row in axis.cells if last and row in last.cells]
        if not last or not shared:
            kept.append(axis)
            continue
        names = [text_of(view.at(min(each.cells) - 1, each.column)) for each in (last, axis)]
        both_have_figures = has_figures(view, last, axis.column) and has_figures(view, axis, end)
        parted = all(view.at(row, axis.column - 1) == "" for row in shared)
        if both_have_figures and (view.turned or parted or label(names[0]) == label(names[1])):
            kept.append(axis)
            continue
        finer = max(last, axis, key=lambda each: (len(each.cells), len(set(each.cells.values()))))
        agree = all(could_be(last.cells[row]) & could_be(axis.cells[row]) for row in shared)
        alongside = agree and not both_have_figures and len(shared) == min(len(last.cells), len(axis.cells))
        if alongside or heads_dates(view, last, axis):
            # Dates with their months beside them. The dates tell more.
            last.cells = finer.cells
            continue
        places = [view.place(shared[0], each.column) for each in (last, axis)]
        question = f"There are two sets of months, from {places[0]} and from {places[1]}. Which are the values for?"
        choices = {"first": f"{names[0]} ({places[0]})".strip(), "second": f"{names[1]} ({places[1]})".strip()}
        if both_have_figures:
            choices["each"] = "Each is for the columns after it"
        advice = "Remove the other, or part two tables with an empty column."
        answer = answer_to(answers, f"months {places[1]}", question, choices, advice)
        if answer == "each":
            kept.append(axis)
        elif answer == "second":
            last.cells = axis.cells
    return kept
