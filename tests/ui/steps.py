"""What several of these test modules share."""

import tomllib

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from pvc_desktop.notation.months import Month
from pvc_desktop.ui.kit.grid import Role
from pvc_desktop.ui.working.value_entry import ValueEntry


def items_tab(user, pvc):
    editor = opened(user, pvc)
    editor.tabs.setCurrentWidget(editor.items)
    return editor, editor.items


def stored(pvc):
    return {item["code"]: item for item in tomllib.loads(pvc("export-contract", "PO/1").out).get("item", [])}


def type_in(user, tab, row, name, text):
    user.type_in_cell(tab.grid, row, tab.model.names.index(name), text)


def column(editor, name):
    model = editor.lots.model
    return [model.cell(row, model.names.index(name), Role.DisplayRole) for row in range(len(model.shown))]


def opened(user, pvc):
    return user.open(pvc, "Contracts").open(1)


def register(user, pvc):
    page = user.open(pvc, "Statements")
    user.surveyed()
    return page


def statuses(page):
    return [entry.status for entry in page.list.rows.things]


ERECTION = {"clause": "cw-er-2017-erection", "price": "1000", "base_date": "10/5/17", "notified": "5/6/17"}


def wanted(page):
    return {f"{e.key.series} {e.key.month.iso}": e for e in page.findChildren(ValueEntry) if e.isVisible()}


def table(user, pvc, shown="clause cw-er-2017-erection"):
    tab = user.open(pvc, "Indices").table
    user.choose(tab.filter, shown)
    tab.go_to(Month(2017, 1))
    return tab


def cell(tab, series, month):
    return tab.model.months.index(Month.from_iso(month)), [each.id for each in tab.model.series].index(series)


def text(tab, series, month):
    return tab.model.index(*cell(tab, series, month)).data()


def drop_files(target, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    target.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    QApplication.processEvents()


def click_next_step(user, page):
    user.surveyed()
    cell = page.list.visualRect(page.list.rows.index(0, len(page.list.rows.columns) - 1))
    user.qtbot.mouseClick(page.list.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())


def home_rows(user, page):
    user.surveyed()
    return [[each.text(thing) for each in page.list.rows.columns] for thing in page.list.rows.things]
