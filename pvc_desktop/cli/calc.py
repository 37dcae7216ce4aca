"""`pvc calc`."""

from argparse import Namespace
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from pvc_desktop.checking.used_values import value_doubts
from pvc_desktop.cli.arguments import Commands, json_option, many, on_books, pair, strict_option
from pvc_desktop.cli.output import print_json, print_table, report_doubts, report_missing, warn
from pvc_desktop.errors import Fault, Refused
from pvc_desktop.files import write_output
from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, reading, stated
from pvc_desktop.formats.options import read_changeover, read_link, read_options
from pvc_desktop.formats.results import calculation_json, doubts_json
from pvc_desktop.notation.months import show_financial_year
from pvc_desktop.notation.numbers import plain, rupees, signed, signed_rupees
from pvc_desktop.notation.words import joined
from pvc_desktop.pricing.calculation import Calculation, calculate
from pvc_desktop.pricing.clause import Changeover
from pvc_desktop.pricing.contract import Contract
from pvc_desktop.pricing.crossing import Way, computed_factor, suggest_link, ways_across
from pvc_desktop.pricing.library import Library
from pvc_desktop.pricing.links import Link, Lookup
from pvc_desktop.pricing.lot_price import UnitPrice
from pvc_desktop.pricing.working import Mean
from pvc_desktop.typesetting.formula import as_text, in_symbols, in_values
from pvc_desktop.wording import explain
from pvc_desktop.wording.layouts import say
from pvc_desktop.wording.terms import citation, departures
from pvc_desktop.workflows.database.books import Books, Snapshot
from pvc_desktop.workflows.statements import exports

_OPTION_OF = {"notified": "date", "installation_notified": "installation-date", "weights": "weight", "clause": ""}


def _currency(text: str) -> tuple[str, str]:
    return ("none", "") if text.strip().lower() == "none" else pair(text)


def add_commands(commands: Commands) -> None:
    command = commands.add("calc", on_books(calc), "work out one price", "clause")
    add = command.add_argument
    add("--price", required=True, metavar="P", help="the quoted price")
    add("--base-date", required=True, metavar="D", help="the date of tendering")
    add("--date", required=True, metavar="D", help="the date of delivery, completion or renewal")
    add("--installation-date", metavar="D", help="for elevator works")
    add("--without", **many("SYMBOL", "leave out a term that the clause lets go", str))
    add("--use", **many("SYMBOL=SERIES", "take a term from another series"))
    add("--currency", **many("USD=5|none", "the agreed currency basket", _currency, action="extend", nargs="+"))
    add("--weight", **many("SYMBOL=FACTOR", "an additive clause's factor for this item"))
    add(
        "--link",
        **many("SERIES[=SUCCESSOR][,KEY=VALUE...]", "link an ended series; keys: factor, from, places, year", str),
    )
    add(
        "--changeover",
        **many("auto|KEY=VALUE,...", "add a stage; keys: month, from, clause, use.W, month.W, lag.W", str),
    )
    json_option(command)
    strict_option(command, "refuse while a doubt stands")
    add("--pdf", type=Path, metavar="FILE", help="write the calculation as a PDF")


def _once(pairs: list[tuple[str, str]], option: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise Refused(f"--{option} gives {name} twice.")
    return found


def _keys(parts: list[str], option: str) -> dict[str, str]:
    if odd := [part for part in parts if "=" not in part]:
        raise Refused(f"--{option}: “{odd[0]}” should have the form KEY=VALUE.")
    return _once([(key.strip(), value.strip()) for key, _, value in (part.partition("=") for part in parts)], option)


def _link(text: str, snapshot: Snapshot) -> Link:
    """What is not given is what the window would suggest, and is printed with the working."""
    head, *rest = text.split(",")
    name, _, successor = (part.strip() for part in head.partition("="))
    series = snapshot.library.one_series(name)
    data: Data = {"series": name, "successor": successor or series.successor, **_keys(rest, "link")}
    if series.last_month:
        data.setdefault("from", series.last_month.plus(1).iso)
    if "factor" not in data and "year" in data:
        year = f.financial_year(data.pop("year"))
        factor = computed_factor(name, data["successor"], year, snapshot.values)
        data |= {"factor": factor, "computed_over": show_financial_year(year)}
    elif "factor" not in data and data["successor"] == series.successor:
        link = suggest_link(series, snapshot.values)
        data |= stated(factor=link.factor, computed_over=link.computed_over and show_financial_year(link.computed_over))
    with reading(data) as fields:
        return read_link(fields)


def _changeover(text: str, clause: str, day: date) -> Changeover:
    data: Data = {"clause": clause, "for_dates_from": day}
    for key, value in _keys(text.split(","), "changeover").items():
        kind, dot, symbol = key.partition(".")
        if dot:
            table = {"month": "months", "lag": "lags", "weight": "weights"}.get(kind, kind)
            data[table] = {**f.a_table(data.get(table, {})), symbol: value}
        elif key == "without":
            data[key] = value.split()
        else:
            data["for_dates_from" if key == "from" else key] = value
    with reading(data) as fields:
        return read_changeover(fields)


def _calculation(arguments: Namespace, snapshot: Snapshot) -> Calculation:
    currency = {code.upper(): weight for code, weight in _once(arguments.currency, "currency").items()}
    if "NONE" in currency and len(currency) > 1:
        raise Refused("--currency none cannot go with currencies.")
    data = stated(
        price=arguments.price,
        date=arguments.date,
        without=arguments.without,
        use=_once(arguments.use, "use"),
        currency="none" if "NONE" in currency else currency,
        weights=_once(arguments.weight, "weight"),
        **{"base-date": arguments.base_date, "installation-date": arguments.installation_date},
    )
    with reading(data) as fields:
        calculation = Calculation(
            arguments.clause,
            fields.need("price", f.price, Decimal(1)),
            fields.need("base-date", f.day, date.min),
            fields.need("date", f.day, date.min),
            installed=fields.optional("installation-date", f.day),
            options=read_options(fields),
        )
    changeovers: list[Changeover] = []
    for text in arguments.changeover:
        if text != "auto":
            changeovers.append(
                _changeover(text, changeovers[-1].clause if changeovers else arguments.clause, calculation.ready)
            )
    return replace(
        calculation, links=tuple(_link(text, snapshot) for text in arguments.link), changeovers=tuple(changeovers)
    )


def _ways(calculation: Calculation, snapshot: Snapshot) -> tuple[Way, Way]:
    def reprice(contract: Contract) -> UnitPrice | None:
        return calculate(contract, calculation.lot, snapshot.library, snapshot.values).unit

    contract = calculation.contract
    return ways_across(contract, contract.items[0], snapshot.library, snapshot.values, reprice)


def _as_option(fault: Fault) -> Fault:
    option = _OPTION_OF.get(fault.place, fault.place)
    return Fault(fault.text, option and f"--{option}")


def calc(books: Books, arguments: Namespace) -> int:
    snapshot = books.snapshot()
    try:
        calculation = _calculation(arguments, snapshot)
        contract = calculation.contract
        price = calculate(contract, calculation.lot, snapshot.library, snapshot.values)
    except Refused as refusal:
        raise Refused(*map(_as_option, refusal.faults)) from None
    if "auto" in arguments.changeover and any(reading.ended for reading in price.missing):
        way = _ways(calculation, snapshot)[1]
        if way.contract is None:
            raise Refused(way.obstacle)
        contract = way.contract
        price = calculate(contract, calculation.lot, snapshot.library, snapshot.values)
    if price.missing:
        return report_missing(price.missing, snapshot.library, contract, arguments.json)
    assert price.unit
    doubts = value_doubts([price], Lookup(snapshot.library, snapshot.values, contract.links))
    report_doubts(doubts, arguments.strict)
    if arguments.pdf:
        outcome = exports.as_pdf(exports.of_calculation(books, contract, price))
        write_output(arguments.pdf, outcome.pdf)
        warn(outcome.warnings)
    if arguments.json:
        print_json(calculation_json(price.unit) | doubts_json(doubts))
        warn(note for stage in price.unit.working.stages for note in departures(stage.recipe))
    else:
        _print_working(price.unit, snapshot.library)
    warn([say("closing.provisional")] if price.unit.provisional else [])
    return 0


def _print_working(unit: UnitPrice, library: Library) -> None:
    working = unit.working
    for index, stage in enumerate(working.stages):
        several = len(working.stages) > 1
        print(joined(explain.stage_name(index) if several else "", citation(stage.recipe.clause), by=": "))
        print(as_text(in_symbols(stage.recipe)), as_text(in_values(stage, months=False)), sep="\n", end="\n\n")
        rows = [
            (
                term.part.label,
                term.series.id,
                plain(term.part.weight),
                *(text for r in (term.base, term.current) for text in (explain.when(r), explain.figure(r))),
                explain.change(stage, term),
                "; ".join(f"{r.month}: {explain.linking(r)}" for r in term.readings if r.links),
            )
            for term in stage.terms
        ]
        print_table(
            [("Term", "Series", "Weight", "Base month", "Value", "Month", "Value", "Change", ""), *rows], (2, 4, 6, 7)
        )
        means = (f"{t.part.label}: {explain.mean_of(t.current)}" for t in stage.terms if isinstance(t.current, Mean))
        print(*means, *explain.stage_notes(stage), *([explain.stage_result(stage)] if several else []), "", sep="\n")
    assert unit.payable is not None and unit.variation is not None and unit.percent is not None
    print(*explain.link_notes([working], library), f"Price payable: {rupees(unit.payable)}", sep="\n")
    print(f"Variation: {signed_rupees(unit.variation)} ({signed(unit.percent)}%)")
