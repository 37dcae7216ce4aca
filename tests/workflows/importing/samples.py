"""What several of these test modules share."""

from pvc_desktop.workflows.contracts import contracts

ERECTION = "cw-er-2017-erection"


def ledger(pvc, number="PO/1"):
    return contracts.ledger(pvc.books, contracts.id_of(pvc.books, number))


def quantities(pvc, number="PO/1"):
    return {lot.lot: lot.quantity for lot in ledger(pvc, number).lots}


def items(pvc, text, *more):
    return pvc("import-items", "PO/1", pvc.file("items.csv", text), *more)


def refused(pvc, text, *more, command="import-lots"):
    return pvc.refused(command, *["PO/1"] * (command != "import-register"), pvc.file("bad.csv", text), *more)
