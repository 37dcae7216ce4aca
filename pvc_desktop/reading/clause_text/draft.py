"""What a text says of a clause. Whatever it does not say for certain is None."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from pvc_desktop.pricing.clause import Lag


class Span(NamedTuple):
    start: int
    end: int


Sources = Mapping[str, tuple[Span, ...]]


class Condition(NamedTuple):
    """A sentence beside the formula. `key` is that of the contract's term, and None where it is not understood."""

    key: str | None
    value: Decimal | int | str | None
    text: str
    span: Span


@dataclass(frozen=True)
class DraftTerm:
    """`printed` is the symbol as the formula has it, such as L1 or W(D), and `stem` its base symbol less the 0.

    `sources` has the words that each field came from, by the field's name.
    """

    symbol: str
    printed: str
    stem: str
    weight: Decimal | None = None
    per_item: bool = False
    base_lag: Lag | None = None
    lag: Lag | None = None
    follows_installation: bool = False
    description: str | None = None
    index_base: str = ""
    series: str | None = None
    without_label: str = ""
    is_misprinted: bool = False
    sources: Sources = field(default_factory=dict)


@dataclass(frozen=True)
class ClauseDraft:
    """`leaves_out` has the symbols that this formula drops from an earlier one, where that is all that it does."""

    formula: Span
    terms: tuple[DraftTerm, ...]
    additive: bool = False
    divisor: Decimal | None = None
    fixed: Decimal | None = None
    reference: str | None = None
    title: str | None = None
    kind: str = "supply"
    leaves_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    conditions: tuple[Condition, ...] = ()
    sources: Sources = field(default_factory=dict)

    @property
    def has_weights(self) -> bool:
        return all(term.weight is not None or term.per_item for term in self.terms)

    @property
    def spans(self) -> list[Span]:
        every = (self.sources, *(term.sources for term in self.terms))
        return [self.formula, *(span for sources in every for spans in sources.values() for span in spans)]
