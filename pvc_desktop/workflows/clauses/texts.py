"""The text of a document that the user has: a text file, or a PDF that is not a scan."""

from pathlib import Path

from pvc_desktop.documents.pdf.limits import TooLarge, check_unpacking
from pvc_desktop.errors import Refused
from pvc_desktop.files import read_file
from pvc_desktop.reading.sheets.sources import is_pdf
from pvc_desktop.reading.sheets.text import decode, unix_lines

_PICTURES = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"GIF8")
_OFFICE_FILES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")
_AFTER_A_SCAN = "Ask the sender for the original PDF, or type it in."
# A scanner's stamp or a page number is no text to speak of.
_STAMP_LETTERS = 60
_MOST_CHARACTERS = 10_000_000


def text_of_file(path: Path) -> str:
    """Lines end in \\n, and a form feed parts a PDF's pages. The kind is told from the content, never the name."""
    content = read_file(path)
    if content.startswith(_PICTURES):
        raise Refused(f"{path.name} is a picture, with no text to read. {_AFTER_A_SCAN}")
    if content.startswith(_OFFICE_FILES):
        raise Refused(f"{path.name} is neither a PDF nor plain text. Open it, and save it as a PDF or copy its text.")
    # No encoding in use takes more than three bytes for a letter, so a file that is far too long is not decoded.
    too_long = not is_pdf(content) and len(content) > 3 * _MOST_CHARACTERS
    text = ""
    if not too_long:
        text = _text_of_pdf(content, path.name) if is_pdf(content) else decode(content)
    if too_long or len(text) > _MOST_CHARACTERS:
        raise Refused(
            f"{path.name} has more than a crore of characters, the most that can be read. Copy the part that you need."
        )
    if not text.strip():
        raise Refused(f"{path.name} is empty. Choose another file.")
    return unix_lines(text)


def _text_of_pdf(content: bytes, name: str) -> str:
    from pvc_desktop.documents.pdf.page_text import pages

    check_unpacking(content, with_pictures=False)
    try:
        found = pages(content)
    except TooLarge:
        raise
    except Refused:
        if b"/Encrypt" in content:
            raise Refused(
                f"{name} is locked with a password. Open it with the password, and copy its text or print it to a "
                "new PDF."
            ) from None
        raise Refused(f"{name} is a damaged PDF. Download it again, or ask the sender for another copy.") from None
    letters = [sum(map(str.isalnum, page.text)) for page in found]
    if not any(letters) or (max(letters) < _STAMP_LETTERS and all(page.has_picture for page in found)):
        raise Refused(f"{name} is a scan: its pages are pictures, with no text to read. {_AFTER_A_SCAN}")
    return "\n\f".join(page.text for page in found)
