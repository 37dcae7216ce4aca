"""Checks a statement's PDF from the data inside it. No database is needed."""

from hashlib import sha256
from pathlib import Path

from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.documents.pdf.limits import check_unpacking
from pvc_desktop.documents.pdf.pictures import check_normalised
from pvc_desktop.documents.pdf.statement import draw, draw_copy
from pvc_desktop.documents.signing.authorities import read_authority
from pvc_desktop.documents.signing.certificate_names import common_name
from pvc_desktop.documents.verifying.drawn_pages import PageFinding
from pvc_desktop.documents.verifying.page_check import Comparison, Report, compare
from pvc_desktop.documents.verifying.printed_check import printed_differences
from pvc_desktop.documents.verifying.signature_check import check_signature
from pvc_desktop.errors import Refused
from pvc_desktop.files import plain_write_errors, read_file, write_file
from pvc_desktop.formats import frozen, genuine, recomputed
from pvc_desktop.pricing.statement import Statement
from pvc_desktop.wording.layouts import drawing_in, layout_named
from pvc_desktop.workflows.statements.signers import added_authorities, authorities_folder
from pvc_desktop.workflows.statements.verdict import Verdict as Verdict

_NO_PAGES = "The data has no lot that can be priced, so it makes no pages."


def trust_authority(path: Path) -> str:
    content = read_file(path)
    name = common_name(read_authority(content))
    with plain_write_errors(authorities_folder()):
        authorities_folder().mkdir(parents=True, exist_ok=True)
    write_file(authorities_folder() / f"{sha256(content).hexdigest()[:16]}.cer", content)
    return name


def verify(pdf: bytes, report: Report | None = None) -> Verdict:
    """`report` is told how many pages of how many have been compared."""
    check_unpacking(pdf)
    data = pdfium.attachment(pdf, frozen.FILE_NAME)
    if data is None:
        raise Refused(
            "The PDF has no statement data inside it. It was not made by PVC Desktop, "
            "or has been scanned or printed to a new PDF since."
        )
    signature = check_signature(pdf, added_authorities())
    try:
        statement, results, name = frozen.read(data, limited=True)
        for picture in filter(None, (statement.firm.logo, statement.firm.seal)):
            check_normalised(picture)
    except Refused as refusal:
        broken = (
            ("The signature is broken too: the file was changed after signing.",) if signature.state == "broken" else ()
        )
        raise Refused("The statement's data cannot be read.", *refusal.faults[:10], *broken) from None
    differences = [*genuine.falsehoods(statement.library), *recomputed.differences(statement, results)]
    # The first release named no layout. Its total was worded as the oldest layout words it.
    layout = layout_named(statement.layout)
    with drawing_in(layout):
        comparison = _compare(pdf, statement, data, report) if name else _searched(pdf, statement)
    return Verdict(statement, data, layout, differences, comparison, signature)


def _searched(pdf: bytes, statement: Statement) -> Comparison | None:
    """The first release's pages cannot be drawn again. They can be shown to differ, but never to match."""
    return Comparison(lacking) if (lacking := _lacking(pdf, statement)) else None


def _lacking(pdf: bytes, statement: Statement) -> list[PageFinding]:
    return [PageFinding(0, text) for text in printed_differences(statement, pdfium.text(pdf))]


def _compare(pdf: bytes, statement: Statement, data: bytes, report: Report | None) -> Comparison:
    if not statement.lines:
        return Comparison([PageFinding(0, _NO_PAGES)])
    found = compare(pdf, draw(statement, data)[0], report)
    if found.differences and not found.rewritten_by:
        found.differences += _lacking(pdf, statement)
    return found


def fresh_copy(verdict: Verdict) -> bytes:
    """The pages that the data makes, marked as a copy and unsigned."""
    if not verdict.statement.lines:
        raise Refused(_NO_PAGES)
    return draw_copy(verdict.statement, verdict.data)
