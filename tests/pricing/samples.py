"""What several of these test modules share: samples, and pricing with no database."""

import csv
from datetime import date
from decimal import Decimal

from pvc_desktop.formats.built_in import built_in
from pvc_desktop.formats.clause import clause_from
from pvc_desktop.formats.contract import contract_from
from pvc_desktop.formats.encoding import from_toml
from pvc_desktop.notation.months import Month
from pvc_desktop.pricing.calculation import Calculation, calculate
from pvc_desktop.pricing.contract import LOT_DATES, Lot
from pvc_desktop.pricing.pricer import ContractPricer
from pvc_desktop.pricing.rules import TODAY
from pvc_desktop.pricing.schedules import turns_of
from pvc_desktop.pricing.series import Key, Value
from pvc_desktop.pricing.statement import next_statement
from tests.support import ORDER, VALUES

WHOLE = """
number = "PO/2 \\"A\\""
title = "R&D <XLPE> नमूना"
tender_due = 2022-06-10
tender_opened = 2022-06-12
base_date = 2022-06-01
gst_percent = 0
gst_kind = "intra-state"
archived = true
purchaser = { name = "Buyer", address = "Line 1\\nLine 2", gstin = "27AAPFU0939F1ZV" }
link = [{ series = "cpi-iw-2001", successor = "cpi-iw-2016", factor = 2.8812345678901, from = "2020-09", places = 0, computed_over = "2024-25" }]

[terms]
late_rule = "no-increase"
dead_band_percent = 0
dead_band_pays = "excess"
ceiling_percent = 20.5
floor_percent = 0
adjustable_percent = 90
ready_on = "despatch"
factor_places = 4
price_places = 0
automatic_changeover = false

[[item]]
code = "T1"
description = "Transformer"
unit = "no."
quantity = 0.0000001
price = 1234567890.12
clause = "trf-al-de-2015"
without = ["TO"]
use = { AL = "trf-de-aluminium-rod" }

[[item.changeover]]
clause = "trf-al-de-2015"
for_dates_from = 2026-05-01
month = "2026-03"
months = { W = "2026-01" }
lags = { W = 0 }
without = []
use = { W = "cpi-iw-2016" }

[[item]]
code = "G1"
price = 1
clause = "mv-gis-12kv-2022"
currency = "none"

[[item]]
code = "M1"
price = 1
clause = "elevator-cm-2001"
start = 2022-07-01
years = 3
confirmed = { 2 = 1.05 }
"""


# The tender's closing, the measurement, terms, the base month and the quarter's first, typed series, and each class.
BILLS = {
    "small": (
        "2024-03-15",
        "2025-01-10",
        "",
        "2024-02",
        "2024-12",
        {"ppac-diesel": "92.72 90.48 90.48 90.48"},
        {"9a": ("22091.28", "314.12")},
    ),
    "large": (
        *("2024-10-15", "2025-03-20", "", "2024-09", "2025-01"),
        {
            "ppac-diesel": "90.42 90.48 90.48 90.48",
            "jpc-sections": "58453.33 58050 58953.33 59373.33",
            "jpc-other": "58189.45 57995.84 58615.28 59851.95",
        },
        {
            "9a": ("8340080.63", "70873.65"),
            "c": ("130769.37", "2098.33"),
            "d sections": ("87076.94", "494.01"),
            "d other": ("318385.65", "2611.20"),
        },
    ),
    "credit": (
        *("2023-08-15", "2024-03-19", "mean_places = 2", "2023-07", "2024-02"),
        {
            "ppac-diesel": "92.72 92.72 91.62 90.72",
            "jpc-sections": "65050 62136.67 62008.33 63341.67",
            "jpc-plates": "69470 65762.5 65337.5 65250",
            "jpc-other": "65111.67 62888.06 63116.11 64095.56",
        },
        {
            "8a": ("1364252.48", "-4365.38"),
            "d sections": ("1636243.57", "-34526.73"),
            "d plates": ("330007.79", "-10032.28"),
            "d other": ("4822526.51", "-71699.04"),
        },
    ),
}


def works_toml(closed, items, terms="", more=""):
    text = f'number = "R/1"\ntender_due = {closed}\ngst_percent = 18\n[terms]\n{terms}\n'
    for name, clause in items.items():
        text += f'[[item]]\ncode = "{name}"\nby_value = true\nclause = "{clause}"\n'
        text += f'use = {{ S = "jpc-{name.split()[1]}" }}\n' if " " in name else ""
    return text + more


def works(pvc, closed, items, terms="", more="", code=0):
    return pvc("import-contract", pvc.file("works.toml", works_toml(closed, items, terms, more)), code=code)


def set_up_bill(pvc, name):
    closed, measured, terms, base, first, typed, classes = BILLS[name]
    months = [base, *(Month.from_iso(first).plus(n).iso for n in range(3))]
    pvc.store({series: dict(zip(months, figures.split(), strict=True)) for series, figures in typed.items()})
    works(pvc, closed, {code: f"rail-2022-{code.split()[0]}" for code in classes}, terms)
    return measured, classes


def order_toml(top="", terms="", item=""):
    return ORDER.format(top=top, terms=terms, item=item)


def stage(start, month, more=""):
    return f'[[item.changeover]]\nclause = "cw-er-2017-erection"\nfor_dates_from = {start}\nmonth = "{month}"\n{more}\n'


def library_with(*clause_texts):
    read = [clause_from(from_toml(text)) for text in clause_texts]
    return built_in().with_own([clause for clause, _ in read], [each for _, series in read for each in series])


def contract_of(text, library=None):
    return contract_from(from_toml(text), library or built_in())


def values_of(table):
    """From figures by series and month, as in `VALUES`."""
    return {
        Key(series, Month.from_iso(month)): Value(Decimal(str(figure)))
        for series, column in table.items()
        for month, figure in column.items()
    }


def lots_of(text):
    """From CSV whose headings are a lot's own fields, with ISO dates."""
    readers = {"lot": str, "item": str} | dict.fromkeys(LOT_DATES, date.fromisoformat)
    lots = []
    for row in csv.DictReader(text.splitlines()):
        fields = {name: readers.get(name, Decimal)(cell) for name, cell in row.items() if cell}
        lots.append(Lot(**{"quantity": Decimal(1)} | fields))
    return lots


def _pricer(text, lots, values, library, rules):
    contract = contract_of(text, library)
    return ContractPricer(contract, library or built_in(), values_of(values), turns_of(contract, lots), rules)


def prices_of(text, lots_text, values=VALUES, library=None, rules=TODAY):
    """Each lot's price, under the contract that `text` gives."""
    lots = lots_of(lots_text)
    pricer = _pricer(text, lots, values, library, rules)
    return [pricer.price(lot) for lot in lots]


def statement_of(text, lots_text, values=VALUES):
    """The contract's first statement."""
    lots = lots_of(lots_text)
    return next_statement(_pricer(text, lots, values, None, TODAY), lots, {}, date(2026, 5, 4))


def calculated(clause, price, base, day, values, library=None, rules=TODAY, **more):
    """The working of one price."""
    request = Calculation(clause, Decimal(price), date.fromisoformat(base), date.fromisoformat(day), **more)
    return calculate(request.contract, request.lot, library or built_in(), values_of(values), rules).unit.working


def amounts(prices):
    return [str(price.due) for price in prices]


def stage_prices(working):
    return [str(each.price) for each in working.stages]


def missing_cells(result):
    return [(reading.key.series, reading.month.iso) for reading in result.missing]
