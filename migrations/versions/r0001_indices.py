"""Index values with their history, the user's own clauses and series, and settings."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "setting",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_setting"),
    )
    for name in ("own_series", "own_clause"):
        op.create_table(
            name,
            sa.Column("id", sa.Text, nullable=False),
            sa.Column("document", sa.Text, nullable=False),
            sa.PrimaryKeyConstraint("id", name=f"pk_{name}"),
        )
    op.create_table(
        "index_value",
        sa.Column("series", sa.Text, nullable=False),
        sa.Column("month", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("series", "month", name="pk_index_value"),
        sa.CheckConstraint("CAST(value AS REAL) > 0", name="ck_index_value_positive"),
        sa.CheckConstraint("status IN ('final', 'provisional')", name="ck_index_value_status"),
    )
    op.create_table(
        "index_change",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("series", sa.Text, nullable=False),
        sa.Column("month", sa.Text, nullable=False),
        sa.Column("at", sa.Text, nullable=False),
        *(sa.Column(f"{side}_{name}", sa.Text) for side in ("old", "new") for name in ("value", "status", "source")),
        sa.PrimaryKeyConstraint("id", name="pk_index_change"),
    )
    op.create_index("ix_index_change_cell", "index_change", ["series", "month"])
