"""The list of contracts. It needs no pricing, so that the window starts quickly."""

from pvc_desktop.store import contracts
from pvc_desktop.store.contracts import Listing as Listing
from pvc_desktop.workflows.database.books import Books


def listings(books: Books) -> list[Listing]:
    return books.ask(contracts.listings)
