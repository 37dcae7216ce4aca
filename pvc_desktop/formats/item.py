"""A contract's item as data, with its delivery schedule and its amendments."""

from datetime import date
from decimal import Decimal

from pvc_desktop.formats import fields as f
from pvc_desktop.formats.fields import Data, Fields, stated
from pvc_desktop.formats.options import changeover_data, options_data, read_changeover, read_options
from pvc_desktop.notation.dates import show_date
from pvc_desktop.notation.numbers import ONE
from pvc_desktop.pricing.clause import Options
from pvc_desktop.pricing.contract import Amendment, Instalment, Item

MOST_YEARS = 50


def _confirmed(value: object) -> dict[int, Decimal]:
    return {f.whole(2, MOST_YEARS)(year): price for year, price in f.map_of(f.price)(value).items()}


def _rising_day(fields: Fields, key: str, before: date, what: str) -> date:
    day = fields.need(key, f.day, date.min)
    if date.min < day <= before:
        fields.fault(f"The {what} out of order: {show_date(day)} follows {show_date(before)}.", key)
    return day


def _read_schedule(fields: Fields) -> tuple[Instalment, ...]:
    found: list[Instalment] = []
    for each in fields.tables("schedule"):
        due = _rising_day(each, "due", found[-1].due if found else date.min, "schedule is")
        found.append(Instalment(each.need("quantity", f.positive, ONE), due, each.optional("extended_to", f.day)))
    return tuple(found)


def _read_amendments(fields: Fields) -> tuple[Amendment, ...]:
    found: list[Amendment] = []
    for each in fields.tables("amendment"):
        start = _rising_day(each, "from", found[-1].start if found else date.min, "amendments are")
        found.append(Amendment(start, each.need("price", f.price, ONE), each.optional("base_date", f.day)))
    return tuple(found)


def read_item(fields: Fields) -> Item:
    fixed_price, by_value = fields.get("fixed_price", f.flag, False), fields.get("by_value", f.flag, False)
    item = Item(
        code=fields.need("code", f.line, ""),
        description=fields.get("description", f.text, ""),
        other_code=fields.get("other_code", f.line, ""),
        unit=fields.get("unit", f.line, ""),
        quantity=fields.optional("quantity", f.positive),
        price=fields.optional("price", f.price) if fixed_price or by_value else fields.need("price", f.price, ONE),
        clause=(fields.get if fixed_price else fields.need)("clause", f.line, ""),
        options=read_options(fields),
        changeovers=tuple(map(read_changeover, fields.tables("changeover"))),
        start=fields.optional("start", f.day),
        years=fields.optional("years", f.whole(2, MOST_YEARS)),
        confirmed=fields.get("confirmed", _confirmed, {}),
        gst_percent=fields.optional("gst_percent", f.percent(100)),
        by_value=by_value,
        schedule=_read_schedule(fields),
        amendments=_read_amendments(fields),
    )
    if fixed_price and (item.clause or item.changeovers or item.options != Options()):
        fields.fault(f"Item {item.code} is at a fixed price, so it has no clause and no choices within one.", "clause")
    for key in ("price", "quantity", "schedule", "amendment") if by_value else ():
        if fields.has(key):
            fields.fault(f"Item {item.code} is billed by value, so it has no {key}.", key)
    return item


def item_data(item: Item) -> Data:
    return (
        stated(
            code=item.code,
            other_code=item.other_code,
            description=item.description,
            unit=item.unit,
            quantity=item.quantity,
            price=item.price,
            clause=item.clause,
            fixed_price=item.fixed_price,
            by_value=item.by_value,
            gst_percent=item.gst_percent,
        )
        | options_data(item.options)
        | stated(
            start=item.start,
            years=item.years,
            confirmed={str(year): price for year, price in sorted(item.confirmed.items())},
            changeover=[changeover_data(changeover) for changeover in item.changeovers],
            schedule=[stated(**instalment._asdict()) for instalment in item.schedule],
            amendment=[{"from": a.start} | stated(price=a.price, base_date=a.base_date) for a in item.amendments],
        )
    )
