"""Outside claims, returns, agreements, receipts, what sheets last said, and columns for what was only in words."""

import json
import re
import zlib
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PUBLISHER = re.compile(r"WPI \d{4}-\d\d, release to (?:(\w{3}) (\d{4})$)?|Labour Bureau, through the Reserve Bank")
_SHOWN = re.compile(r"(−?[\d,]+(?:\.\d+)?)(?: on (\d+) (\w{3}) (\d{4}))?")


def upgrade() -> None:
    connection = op.get_bind()
    for table, side in (("index_value", ""), ("index_change", "old_"), ("index_change", "new_")):
        _add_publishers(connection, table, side)
    op.add_column("statement_line", sa.Column("renewed_year", sa.Integer))
    connection.exec_driver_sql(
        "UPDATE statement_line SET renewed_year = CAST(substr(lot, 6) AS INTEGER) WHERE renewed_price IS NOT NULL"
    )
    # A tick keeps its old form too, since an invoice's number may only look like an amount.
    for row, facts in connection.exec_driver_sql("SELECT rowid, facts FROM ticked_doubt").all():
        both = dict.fromkeys(form for fact in facts.split("\n") for form in (fact, _plain_fact(fact)))
        connection.exec_driver_sql("UPDATE ticked_doubt SET facts = ? WHERE rowid = ?", ("\n".join(both), row))
    for name in ("returns", "agreed", "agreed_ref", "agreement"):
        op.add_column("lot", sa.Column(name, sa.Text))
    for name in ("returned", "invoice_date"):
        op.add_column("statement_line", sa.Column(name, sa.Text))
    op.add_column("statement", sa.Column("gst_kind", sa.Text))
    _take_from_data(connection)
    _sum_dropped(connection)
    _add_outside_claims(connection)
    op.create_table(
        "statement_entry",
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("id", "statement_id")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "date", "reference", "at")),
        *(sa.Column(name, sa.Text) for name in ("amount", "struck_at")),
        sa.PrimaryKeyConstraint("id", name="pk_statement_entry"),
        sa.ForeignKeyConstraint(["statement_id"], ["statement.id"], name="fk_statement_entry_statement"),
    )
    op.create_table(
        "sheet_memory",
        sa.Column("contract_id", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("headings", "document")),
        sa.PrimaryKeyConstraint("contract_id", "headings", name="pk_sheet_memory"),
        sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_sheet_memory_contract"),
    )


def _take_from_data(connection: sa.Connection) -> None:
    """A statement's kind of GST, and its invoices' dates."""
    for at in connection.exec_driver_sql("SELECT id FROM statement").scalars().all():
        packed = connection.exec_driver_sql("SELECT data FROM statement WHERE id = ?", (at,)).scalar_one()
        # One statement whose data has rotted must not keep the whole of the books shut.
        with suppress(zlib.error):
            inputs = json.loads(zlib.decompress(packed))["inputs"]
            kind, lots = inputs["contract"].get("gst_kind", "inter-state"), inputs.get("lots", ())
            connection.exec_driver_sql("UPDATE statement SET gst_kind = ? WHERE id = ?", (kind, at))
            if dated := [(lot["invoice_date"], at, lot["item"], lot["lot"]) for lot in lots if "invoice_date" in lot]:
                connection.exec_driver_sql(
                    "UPDATE statement_line SET invoice_date = ? WHERE statement_id = ? AND item = ? AND lot = ?", dated
                )


def _sum_dropped(connection: sa.Connection) -> None:
    op.add_column("dropped_line", sa.Column("contract_id", sa.Integer))
    for name in ("in_all", "gst_percent", "quantity", "returned"):
        op.add_column("dropped_line", sa.Column(name, sa.Text))
    sums: dict[tuple[str, ...], Decimal] = {}
    query = "SELECT rowid, amount, outside, contract_number, item, lot FROM dropped_line ORDER BY issued_at, rowid"
    for row, amount, outside, *lot in connection.exec_driver_sql(query).all():
        sums[tuple(lot)] = in_all = sums.get(tuple(lot), Decimal(outside or 0)) + Decimal(amount)
        connection.exec_driver_sql("UPDATE dropped_line SET in_all = ? WHERE rowid = ?", (str(in_all), row))


def _add_outside_claims(connection: sa.Connection) -> None:
    basis = (
        "amount",
        "gst_percent",
        "invoice_date",
        "date",
        "quantity",
        "quoted",
        "clause",
        "ready",
        "due",
        "returned",
    )
    table = op.create_table(
        "outside_claim",
        sa.Column("contract_id", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("item", "lot", "reference", "invoice")),
        *(sa.Column(name, sa.Text) for name in (*basis, "outside")),
        sa.PrimaryKeyConstraint("contract_id", "item", "lot", name="pk_outside_claim"),
        sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_outside_claim_contract"),
    )
    for at, document in connection.exec_driver_sql("SELECT id, document FROM contract").all():
        lots = connection.exec_driver_sql("SELECT * FROM lot WHERE contract_id = ?", (at,)).mappings().all()
        # Deleting or settling a lot lost its outside claim, unless a statement had deducted it.
        lines = connection.exec_driver_sql(
            "SELECT statement_line.* FROM statement_line JOIN statement ON statement_id = id WHERE contract_id = ? "
            "AND ready IS NOT NULL AND id NOT IN (SELECT statement_id FROM cancellation) ORDER BY id",
            (at,),
        )
        last = {(line["item"], line["lot"]): line for line in lines.mappings()}
        claims = {
            key: {name: line[name] for name in ("invoice", *basis)} | {"amount": line["outside"], "reference": ""}
            for key, line in last.items()
            if line["outside"] is not None
        }
        contract = json.loads(document)
        for lot in lots:
            deducted = claims.pop((lot["item"], lot["lot"]), {})
            if lot["claimed"] is not None:
                amount = deducted.get("amount") if lot["claimed"] == "settled" else lot["claimed"]
                claims[lot["item"], lot["lot"]] = _as_it_stands(contract, lot) | {"amount": amount}
        op.bulk_insert(
            table, [row | {"contract_id": at, "item": item, "lot": lot} for (item, lot), row in claims.items()]
        )


def _as_it_stands(contract: dict[str, Any], lot: sa.RowMapping) -> dict[str, Any]:
    item = next(item for item in contract["item"] if item["code"] == lot["item"])
    on_despatch = contract.get("terms", {}).get("ready_on") == "despatch"
    ready = (on_despatch and lot["despatched"]) or lot["notified"] or lot["despatched"]
    prices = [item.get("price"), *(each["price"] for each in item.get("amendment", ()) if each["from"] <= ready)]
    return {
        "reference": lot["claimed_ref"] or "",
        "invoice": lot["invoice"],
        "gst_percent": lot["gst_percent"] or item.get("gst_percent", contract["gst_percent"]),
        "invoice_date": lot["invoice_date"],
        "date": ready,
        "quantity": lot["quantity"],
        "quoted": lot["value"] or prices[-1] or "0",
        "clause": item.get("clause", ""),
        "ready": ready,
        "due": lot["extended_to"] or lot["due"],
        "returned": None,
    }


def _add_publishers(connection: sa.Connection, table: str, side: str) -> None:
    op.add_column(table, sa.Column(f"{side}published", sa.Boolean))
    op.add_column(table, sa.Column(f"{side}release", sa.Text))
    for source in connection.exec_driver_sql(f"SELECT DISTINCT {side}source FROM {table}").scalars().all():
        if named := _PUBLISHER.match(source or ""):
            release = f"{named[2]}-{_MONTHS.index(named[1]) + 1:02}" if named[1] in _MONTHS else None
            connection.exec_driver_sql(
                f'UPDATE {table} SET {side}published = 1, "{side}release" = ? WHERE {side}source = ?', (release, source)
            )


def _plain_fact(fact: str) -> str:
    """Revision 0003 kept some parts of a tick as the doubt had worded them."""
    kind, *parts = fact.split("|")
    if kind == "repeat":
        parts = [part.removeprefix(" of contract ") for part in parts]
    elif kind == "changed":
        parts[-2:] = map(_plain_part, parts[-2:])
    return "|".join([kind, *parts])


def _plain_part(part: str) -> str:
    if shown := _SHOWN.fullmatch(part):
        with suppress(ValueError, ArithmeticError):
            number = f"{Decimal(shown[1].replace(',', '').replace('−', '-')).normalize():f}"
            day = shown[2] and date(int(shown[4]), _MONTHS.index(shown[3]) + 1, int(shown[2]))
            return f"{number}|{day}" if day else number
    return "" if part == "a fixed price" else part
