"""The covering letter: its wording, which the firm edits once, and its PDF."""

from collections.abc import Sequence
from dataclasses import replace

from pvc_desktop.errors import Refused
from pvc_desktop.formats import fields
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording import letter
from pvc_desktop.wording.statement_text import title_of
from pvc_desktop.workflows.database import firm
from pvc_desktop.workflows.database.books import Books
from pvc_desktop.workflows.statements.statements import Outcome

_WORDING = "letter"


def wording(books: Books) -> str:
    return books.setting(_WORDING) or letter.USUAL


def save_wording(books: Books, text: str) -> None:
    text = fields.text(text)
    letter.check_wording(text)
    books.set_setting(_WORDING, "" if text == letter.USUAL else text)


def covering_letter(books: Books, statement: Statement, also_enclosed: Sequence[str] = ()) -> Outcome:
    """The figures are the statement's, as issued. The wording, letterhead and signatory are today's."""
    from pvc_desktop.documents.pdf.letter import render_letter

    if statement.cancelled_for is not None:
        raise Refused(f"{statement.number} is cancelled, so it is not to be sent and has no covering letter.")
    issuer, _, signing = firm.load(books)
    statement = replace(statement, firm=issuer if signing.method == "picture" else replace(issuer, seal=b""))
    enclosures = [f"{title_of(statement)} {statement.number}", *also_enclosed]
    return Outcome(statement, *render_letter(statement, letter.filled(wording(books), statement), enclosures))
