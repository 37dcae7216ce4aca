"""What many tests share."""

import csv
import io
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import pytest
import xlsxwriter
from PIL import Image

from pvc_desktop.cli.main import main
from pvc_desktop.documents.pdf import pdfium
from pvc_desktop.workflows.database.books import Books

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES, CASES = ROOT / "docs" / "examples", ROOT / "tests" / "cases"
OFFICE = EXAMPLES / "office"
PUBLISHED = ("wpi-2004-05.xls", "wpi-2011-12.xls", "wpi-2022-23.xlsx", "cpi-iw-2001.csv", "cpi-iw-1982-2016.csv")

# Erection is 20 + 22 HSD + 58 W, from April 2017. In May both are up 10%, so a unit of 1,000 gains 80.00.
# In June both are down 5%: -40.00. In July they are up 25%: 200.00. August is missing.
VALUES = {
    "wpi-2011-hsd": {"2017-04": 100, "2017-05": 110, "2017-06": 95, "2017-07": 125},
    "cpi-iw-2001": {"2017-04": 200, "2017-05": 220, "2017-06": 190, "2017-07": 250},
}
ORDER = """
number = "PO/1"
base_date = 2017-05-10
gst_percent = 18
{top}
[purchaser]
name = "Test Purchaser"

[terms]
{terms}

[[item]]
code = "E1"
quantity = 100
price = 1000
clause = "cw-er-2017-erection"
{item}
"""
# 10 × 80.00 and 5 × -40.00 make 600.00, and with 18% tax 708.00.
LOTS = "lot,item,quantity,notified,invoice\n1,E1,10,2017-06-05,INV/1\n2,E1,5,2017-07-05,INV/2\n"
CABLE = """
id = "xlpe-cable"
title = "Aluminium XLPE cable"
reference = "As in the purchase order"
form = "additive"

[[series]]
id = "cable-aluminium"
name = "Aluminium rod"
unit = "₹/MT"

[[term]]
symbol = "Al"
series = "cable-aluminium"
weight = 0.425
base_lag = 1
lag_days = 30
"""


def shared(*parts):
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        pytest.skip("the shared folder, with the publishers' files and the circulars, is not beside the checkout")
    return path


def tool(name):
    found = shutil.which(name)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def to_paisa(exact):
    """Separate arithmetic for expected amounts: a Fraction, rounded half away from zero, as text."""
    paise = int(abs(Fraction(exact)) * 100 + Fraction(1, 2))
    return f"{'-' if exact < 0 and paise else ''}{paise // 100}.{paise % 100:02}"


def pdf_text(path):
    """By poppler where it is installed, with runs of spaces and line ends as single spaces."""
    if shutil.which("pdftotext") or os.environ.get("CI"):
        text = subprocess.check_output([tool("pdftotext"), "-layout", path, "-"]).decode()
    else:
        text = pdfium.text(Path(path).read_bytes())
    return " ".join(text.split())


def picture(colour):
    output = io.BytesIO()
    Image.new("RGB", (300, 100), colour).save(output, "JPEG")
    return output.getvalue()


def as_workbook(sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return output.getvalue()


TAMPERING = [
    "UPDATE statement SET total = '1'",
    "DELETE FROM statement",
    "REPLACE INTO statement SELECT * FROM statement",
    "UPDATE statement_line SET amount = '1'",
    "DELETE FROM statement_line",
    "INSERT INTO statement_line (statement_id, item, lot, amount, invoice) VALUES (1, 'E1', '9', '1', '')",
    "DELETE FROM statement_value",
]


def assert_protected(path):
    with closing(sqlite3.connect(path)) as connection:
        for change in TAMPERING:
            with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
                connection.execute(change)


def child(*arguments, code=None, **options):
    """The command, or some code, in a process of its own."""
    start = ["-c", code] if code else ["-m", "pvc_desktop.cli"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, *start, *map(str, arguments)], cwd=ROOT, **pipes | options)


def finished(process):
    out, err = process.communicate(timeout=300)
    return Result(process.returncode, out.decode(errors="replace"), err.decode(errors="replace"))


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Command:
    """Runs `pvc` in this process, and checks its exit code."""

    def __init__(self, path, capsys):
        self.path, self.folder, self._capsys = Path(path), Path(path).parent, capsys

    def __call__(self, *arguments, code=0):
        self._capsys.readouterr()
        try:
            exit_code = main(["--db", str(self.path), *map(str, arguments)])
        except SystemExit as stop:
            exit_code = stop.code
        result = Result(exit_code, *self._capsys.readouterr())
        assert "unexpected" not in result.err, result.err
        assert result.code == code, result.err
        return result

    def refused(self, *arguments):
        """The message of a refusal that changed nothing."""
        before = self.path.read_bytes()
        message = self(*arguments, code=1).err
        assert self.path.read_bytes() == before
        return message

    def json(self, *arguments, code=0):
        return self(*arguments, "--json", code=code).json

    @property
    def books(self):
        return Books(self.path)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def store(self, values, status="final"):
        rows = [f"{s},{month},{value},{status}" for s, column in values.items() for month, value in column.items()]
        return self(
            "import-indices", self.file("values.csv", "\n".join(["series,month,value,status", *rows])), "--accept"
        )

    def values(self, *series):
        rows = csv.DictReader(io.StringIO(self("export-indices", *series).out))
        return {(r["series"], r["month"]): r["value"] + ("P" if r["status"] == "provisional" else "") for r in rows}

    def contract(self, top="", terms="", item=""):
        return self("import-contract", self.file("order.toml", ORDER.format(top=top, terms=terms, item=item)))

    def lots(self, text, number="PO/1"):
        return self("import-lots", number, self.file("lots.csv", text))

    def set_up_order(self):
        self.store(VALUES)
        self.contract()
        self.lots(LOTS)

    def issue(self, *more, number="PO/1", date="2026-05-04"):
        return self.json("statement", number, "--issue", "--date", date, *more)

    def calc(self, clause, price, base, day, *more, code=0):
        return self.json("calc", clause, "--price", price, "--base-date", base, "--date", day, *more, code=code)
