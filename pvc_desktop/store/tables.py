"""The tables, as the newest revision in `migrations/` leaves them.

Decimals are TEXT, because SQLite's numeric types go through a float. Dates and months are ISO text.
A clause, series or contract is one JSON document in the shape of its TOML file, so that one reader
checks both.
"""

from typing import Any

import sqlalchemy as sa

REVISIONS = ("0001", "0002", "0003", "0004")
metadata = sa.MetaData()


def _columns(kind: type[sa.types.TypeEngine[Any]], names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def _table(name: str, key: str, *parts: Any, **options: Any) -> sa.Table:
    return sa.Table(name, metadata, *parts, sa.PrimaryKeyConstraint(*key.split(), name=f"pk_{name}"), **options)


def _of_statement(name: str, key: str, *parts: Any) -> sa.Table:
    """The key is deferred so that a statement's lines can be written first, and then sealed by it."""
    link = sa.ForeignKeyConstraint(
        ["statement_id"], ["statement.id"], name=f"fk_{name}_statement", deferrable=True, initially="DEFERRED"
    )
    return _table(name, key, *_columns(sa.Integer, "statement_id"), *parts, link)


setting = _table("setting", "name", *_columns(sa.Text, "name"), *_columns(sa.LargeBinary, "value"))
own_series = _table("own_series", "id", *_columns(sa.Text, "id document"))
own_clause = _table("own_clause", "id", *_columns(sa.Text, "id document"))

index_value = _table(
    "index_value",
    "series month",
    *_columns(sa.Text, "series month value status source"),
    *_columns(sa.Boolean, "published", nullable=True),
    *_columns(sa.Text, "release", nullable=True),
    sa.CheckConstraint("CAST(value AS REAL) > 0", name="ck_index_value_positive"),
    sa.CheckConstraint("status IN ('final', 'provisional')", name="ck_index_value_status"),
)
index_change = _table(
    "index_change",
    "id",
    *_columns(sa.Integer, "id"),
    *_columns(sa.Text, "series month at"),
    *_columns(sa.Text, "old_value old_status old_source new_value new_status new_source", nullable=True),
    *_columns(sa.Boolean, "old_published new_published", nullable=True),
    *_columns(sa.Text, "old_release new_release", nullable=True),
    sa.Index("ix_index_change_cell", "series", "month"),
)

# Circulars as they came, each known by the SHA-256 of its content, with the values that it gave.
circular_file = _table(
    "circular_file", "digest", *_columns(sa.Text, "digest name source at"), *_columns(sa.LargeBinary, "content")
)
circular_value = _table(
    "circular_value",
    "series month digest",
    *_columns(sa.Text, "series month digest value"),
    sa.ForeignKeyConstraint(["digest"], ["circular_file.digest"], name="fk_circular_value_file"),
)
# The series of each line in a family of circulars. An empty one passes the line over.
circular_match = _table("circular_match", "family line", *_columns(sa.Text, "family line series"))

contract = _table(
    "contract",
    "id",
    *_columns(sa.Integer, "id"),
    *_columns(sa.Text, "number title purchaser document"),
    *_columns(sa.Boolean, "archived"),
    sa.UniqueConstraint("number", name="uq_contract_number"),
    sqlite_autoincrement=True,
)
lot = _table(
    "lot",
    "id",
    *_columns(sa.Integer, "id contract_id"),
    *_columns(sa.Text, "lot item quantity invoice"),
    *_columns(sa.Text, "notified despatched due extended_to invoice_date", nullable=True),
    *_columns(sa.Text, "installation_notified installation_due", nullable=True),
    *_columns(sa.Text, "value gst_percent claimed claimed_ref returns agreed agreed_ref agreement", nullable=True),
    sa.UniqueConstraint("contract_id", "item", "lot", name="uq_lot_key"),
    sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_lot_contract"),
    sa.CheckConstraint("CAST(quantity AS REAL) > 0", name="ck_lot_positive"),
)

# What was claimed outside the program, with what it rested on. It outlives its lot. One with no amount only closed it.
outside_claim = _table(
    "outside_claim",
    "contract_id item lot",
    *_columns(sa.Integer, "contract_id"),
    *_columns(sa.Text, "item lot reference invoice"),
    *_columns(sa.Text, "amount gst_percent invoice_date date quantity quoted clause ready due returned", nullable=True),
    *_columns(sa.Text, "outside", nullable=True),
    sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_outside_claim_contract"),
)
# What a sheet last said of a contract's lots, as JSON. `headings` is a digest of that sheet's set of headings.
sheet_memory = _table(
    "sheet_memory",
    "contract_id headings",
    *_columns(sa.Integer, "contract_id"),
    *_columns(sa.Text, "headings document"),
    sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_sheet_memory_contract"),
)

statement = _table(
    "statement",
    "id",
    *_columns(sa.Integer, "id contract_id year serial"),
    *_columns(sa.Text, "number kind date contract_number purchaser variation tax total issued_at"),
    *_columns(sa.LargeBinary, "data pdf"),
    *_columns(sa.Text, "gst_kind", nullable=True),
    sa.UniqueConstraint("number", name="uq_statement_number"),
    sa.UniqueConstraint("year", "serial", name="uq_statement_serial"),
    sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_statement_contract"),
    sa.Index("ix_statement_contract", "contract_id"),
)
statement_line = _of_statement(
    "statement_line",
    "statement_id item lot",
    *_columns(sa.Text, "item lot amount invoice"),
    *_columns(sa.Text, "date renewed_price gst_percent quantity quoted clause ready due outside", nullable=True),
    *_columns(sa.Text, "returned invoice_date", nullable=True),
    *_columns(sa.Integer, "renewed_year", nullable=True),
)
statement_value = _of_statement(
    "statement_value",
    "series month statement_id",
    *_columns(sa.Text, "series month"),
    *_columns(sa.Text, "value status", nullable=True),
)
ticked_doubt = _of_statement(
    "ticked_doubt", "statement_id position", *_columns(sa.Integer, "position"), *_columns(sa.Text, "kind text facts")
)
cancellation = _of_statement("cancellation", "statement_id", *_columns(sa.Text, "reason at"))
signed_copy = _of_statement(
    "signed_copy", "statement_id", *_columns(sa.Text, "signer at"), *_columns(sa.LargeBinary, "pdf")
)

# Facts beside an issued statement. One that is wrong is struck out, and stays.
statement_entry = _table(
    "statement_entry",
    "id",
    *_columns(sa.Integer, "id statement_id"),
    *_columns(sa.Text, "kind date reference at"),
    *_columns(sa.Text, "amount struck_at", nullable=True),
    sa.ForeignKeyConstraint(["statement_id"], ["statement.id"], name="fk_statement_entry_statement"),
)

# Lines of statements that a restore dropped. `last_statement` is the highest id that the restored register had.
# `contract_id` is the contract's in these books, if it is in them. With this line, `in_all` was claimed outside.
dropped_line = _table(
    "dropped_line",
    "number issued_at item lot",
    *_columns(sa.Text, "number issued_at contract_number item lot invoice amount"),
    *_columns(sa.Text, "outside", nullable=True),
    *_columns(sa.Integer, "last_statement"),
    *_columns(sa.Integer, "contract_id", nullable=True),
    *_columns(sa.Text, "in_all gst_percent quantity returned", nullable=True),
)

# The highest serial of each financial year. A restore raises it, so that no number comes round again.
used_serial = _table("used_serial", "year", *_columns(sa.Integer, "year serial"))
