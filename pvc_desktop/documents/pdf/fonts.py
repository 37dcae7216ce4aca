"""The embedded typeface, Mukta, which has Latin, Devanagari and the rupee sign."""

import io
import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import uharfbuzz
from reportlab.pdfbase import pdfmetrics, ttfonts

_DEVANAGARI = re.compile(r"([\u0900-\u097f][\u0900-\u097f\u200c\u200d]*)")
_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
STAND_IN = "?"


class Face:
    """One weight of the typeface. Widths are for a size of 1, and are added up in whole thousandths of that.

    So a line breaks at the same word on every computer, which comparing pages depends on.
    """

    def __init__(self, name: str) -> None:
        content = (files("fontpkg_mukta") / "files" / f"{name}.ttf").read_bytes()
        self.name = name
        self.font: Any = ttfonts.TTFont(name, io.BytesIO(content))
        pdfmetrics.registerFont(self.font)
        face = self.font.face
        # Digits of equal width, so that amounts line up in their column.
        glyphs = uharfbuzz.Font(uharfbuzz.Face(content))
        for digit, word in enumerate(_DIGITS):
            glyph = glyphs.get_glyph_from_name(f"tabular{word}")
            assert glyph is not None
            face.charToGlyph[ord(str(digit))] = glyph
            face.charWidths[ord(str(digit))] = face.hmetrics[glyph][0] * 1000 / face.unitsPerEm
        self._widths: dict[str, int] = {chr(code): round(face.charWidths[code]) for code in face.charToGlyph}
        self.thousandths = lru_cache(maxsize=200_000)(self._thousandths)

    def _thousandths(self, text: str) -> int:
        if text.isascii() or not needs_shaping(text):
            try:
                return sum(map(self._widths.__getitem__, text))
            except KeyError:
                pass
        return sum(round(self.run_width(run) * 1000) for run in self.runs(text))

    def width(self, text: str) -> float:
        return self.thousandths(text) / 1000

    def run_width(self, run: str) -> float:
        if shape := getattr(run, "__shapeData__", None):
            return float(sum(glyph.x_advance for glyph in shape)) / 1000
        return float(self.font.stringWidth(run, 1))

    def runs(self, text: str) -> list[str]:
        """Devanagari comes out misspelt unless its letters are joined and reordered first."""
        parts = _DEVANAGARI.split(self.printable(text))
        return [ttfonts.shapeStr(part, self.name, 10) if n % 2 else part for n, part in enumerate(parts) if part]

    def lacking(self, text: str) -> set[str]:
        return {c for c in unicodedata.normalize("NFC", text) if c not in self._widths and not _invisible(c)}

    def printable(self, text: str) -> str:
        if text.isascii() and text.isprintable():
            return text
        return "".join(
            c if c in self._widths else " " if c.isspace() else "" if _invisible(c) else STAND_IN
            for c in unicodedata.normalize("NFC", text)
        )

    def wrap(self, text: str, room: float) -> list[str]:
        """Break at spaces, and inside a word only where it is wider than a whole line."""
        if "\n" not in text and self.width(text) <= room:
            return [text]
        lines = []
        space = self.width(" ")
        for paragraph in text.split("\n"):
            line, used = "", 0.0
            for word in (piece for whole in paragraph.split(" ") for piece in self._pieces(whole, room)):
                if line and used + space + self.width(word) > room:
                    lines.append(line)
                    line, used = "", 0.0
                used += self.width(word) + (space if line else 0)
                line = f"{line} {word}" if line else word
            lines.append(line)
        return lines

    def _pieces(self, word: str, room: float) -> list[str]:
        if self.width(word) <= room:
            return [word]
        pieces = [""]
        for letter in word:
            if pieces[-1] and self.width(pieces[-1] + letter) > room and unicodedata.category(letter)[0] != "M":
                pieces.append("")
            pieces[-1] += letter
        return pieces


def needs_shaping(text: str) -> bool:
    return not text.isascii() and _DEVANAGARI.search(text) is not None


def _invisible(character: str) -> bool:
    return character.isspace() or unicodedata.category(character) in ("Cc", "Cf")


@cache
def face(bold: bool) -> Face:
    return Face("Mukta-SemiBold" if bold else "Mukta-Regular")
