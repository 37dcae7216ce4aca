"""Contracts, lots and the register of statements."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _texts(*names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=nullable) for name in names]


def _of_statement(table: str, *parts: Any) -> None:
    op.create_table(
        table,
        sa.Column("statement_id", sa.Integer, nullable=False),
        *parts,
        sa.ForeignKeyConstraint(
            ["statement_id"], ["statement.id"], name=f"fk_{table}_statement", deferrable=True, initially="DEFERRED"
        ),
    )


def upgrade() -> None:
    op.create_table(
        "contract",
        sa.Column("id", sa.Integer, nullable=False),
        *_texts("number", "title", "purchaser"),
        sa.Column("archived", sa.Boolean, nullable=False),
        *_texts("document"),
        sa.PrimaryKeyConstraint("id", name="pk_contract"),
        sa.UniqueConstraint("number", name="uq_contract_number"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "lot",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("contract_id", sa.Integer, nullable=False),
        *_texts("lot", "item", "quantity", "invoice"),
        *_texts("notified", "despatched", "due", "extended_to", nullable=True),
        *_texts("installation_notified", "installation_due", "invoice_date", nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_lot"),
        sa.UniqueConstraint("contract_id", "item", "lot", name="uq_lot_key"),
        sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_lot_contract"),
        sa.CheckConstraint("CAST(quantity AS REAL) > 0", name="ck_lot_positive"),
    )
    op.create_table(
        "statement",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("contract_id", sa.Integer, nullable=False),
        sa.Column("year", sa.Integer, nullable=False),
        sa.Column("serial", sa.Integer, nullable=False),
        *_texts("number", "kind", "date", "contract_number", "purchaser"),
        *_texts("variation", "tax", "total", "issued_at"),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.Column("pdf", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_statement"),
        sa.UniqueConstraint("number", name="uq_statement_number"),
        sa.UniqueConstraint("year", "serial", name="uq_statement_serial"),
        sa.ForeignKeyConstraint(["contract_id"], ["contract.id"], name="fk_statement_contract"),
    )
    op.create_index("ix_statement_contract", "statement", ["contract_id"])
    _of_statement(
        "statement_line",
        *_texts("item", "lot", "amount", "invoice"),
        *_texts("date", "renewed_price", nullable=True),
        sa.PrimaryKeyConstraint("statement_id", "item", "lot", name="pk_statement_line"),
    )
    _of_statement(
        "statement_value",
        *_texts("series", "month"),
        sa.PrimaryKeyConstraint("series", "month", "statement_id", name="pk_statement_value"),
    )
    _of_statement(
        "cancellation", *_texts("reason", "at"), sa.PrimaryKeyConstraint("statement_id", name="pk_cancellation")
    )
    _of_statement(
        "signed_copy",
        *_texts("signer", "at"),
        sa.Column("pdf", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("statement_id", name="pk_signed_copy"),
    )
    op.create_table(
        "used_serial",
        sa.Column("year", sa.Integer, nullable=False),
        sa.Column("serial", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("year", name="pk_used_serial"),
    )
