"""Options, changeovers and links as data. Clause files, contract files and forms share them."""

from datetime import date
from decimal import Decimal

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields, stated
from pvc_desktop.notation.months import Month, show_financial_year
from pvc_desktop.pricing.clause import Changeover, Options
from pvc_desktop.pricing.links import Link

MOST_LAG_MONTHS = 60
_NO_MONTH = Month(1, 1)


def _basket(value: object) -> dict[str, Decimal]:
    if isinstance(value, str) and value.strip().lower() == "none":
        return {}
    return f.map_of(f.not_negative)(value)


def read_options(fields: Fields) -> Options:
    return Options(
        without=fields.optional("without", f.list_of(f.line)),
        use=fields.get("use", f.map_of(f.line), {}),
        currency=fields.optional("currency", _basket),
        weights=fields.get("weights", f.map_of(f.not_negative), {}),
    )


def options_data(options: Options) -> Data:
    currency = None if options.currency is None else dict(options.currency) or "none"
    data = stated(use=dict(options.use), currency=currency, weights=dict(options.weights))
    return data if options.without is None else {"without": list(options.without), **data}


def read_changeover(fields: Fields) -> Changeover:
    return Changeover(
        clause=fields.need("clause", f.line, ""),
        for_dates_from=fields.need("for_dates_from", f.day, date.min),
        month=fields.need("month", f.month, _NO_MONTH),
        months=fields.get("months", f.map_of(f.month), {}),
        lags=fields.get("lags", f.map_of(f.whole(0, MOST_LAG_MONTHS)), {}),
        options=read_options(fields),
        note=fields.get("note", f.line, ""),
    )


def changeover_data(changeover: Changeover) -> Data:
    return stated(
        clause=changeover.clause,
        for_dates_from=changeover.for_dates_from,
        month=changeover.month.iso,
        months={symbol: month.iso for symbol, month in changeover.months.items()},
        lags=dict(changeover.lags),
        note=changeover.note,
    ) | options_data(changeover.options)


def read_link(fields: Fields) -> Link:
    return Link(
        series=fields.need("series", f.line, ""),
        successor=fields.need("successor", f.line, ""),
        factor=fields.need("factor", f.positive, Decimal(1)),
        start=fields.need("from", f.month, _NO_MONTH),
        places=fields.optional("places", f.whole(0, 10)),
        computed_over=fields.optional("computed_over", f.financial_year),
    )


def link_data(link: Link) -> Data:
    return stated(
        series=link.series,
        successor=link.successor,
        factor=link.factor,
        **{"from": link.start.iso},
        places=link.places,
        computed_over=link.computed_over and show_financial_year(link.computed_over),
    )
