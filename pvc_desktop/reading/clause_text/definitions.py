"""Gives each term the lags and the description that the text under its formula states.

Every statement of a lag is a vote. A lag stands only where all its votes can be read, and agree.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pvc_desktop.reading.clause_text.draft import DraftTerm, Span
from pvc_desktop.reading.clause_text.entries import EntryStart, Mention, entries, is_astray, mentions
from pvc_desktop.reading.clause_text.lags import BASE, CURRENT, Phrase, durations, phrases
from pvc_desktop.reading.clause_text.plain import blanked
from pvc_desktop.reading.clause_text.words import REFERS_BACK, SENTENCE_END, description, keywords, said

# A worked example, and the sentence that says which month's circular to look in, define nothing.
_ASIDE = re.compile(
    r"(?:(?i:\b(?:for\s+(?:example|instance)|example|illustration|suppose|if\s+(?:the\s+)?date\s+of)\b|\be\.g\.)"
    r"|\b(?:The\s+)?above\s+(?:prices|indices)[^.]{0,80}?\bcircular)"
    rf"(?s:.){{0,900}}?(?:{SENTENCE_END.pattern.removesuffix('|;')}|(?=\n\W*\w{{1,6}}[ \t]*=[ \t]*[A-Za-z])|\Z)"
)
_DATED = re.compile(
    r"(?i)\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ,'-]+(?:19|20)\d\d|\A[\s=]*\d[\d,.]{2,}"
)
# Words before a lag that show it to be of something else: another lag, a period, or a duty to give notice.
_OF_ANOTHER_MATTER = re.compile(
    r"(?i)\b(?:(?:prior|months|date\s+of|except|other\s+than|unless|quarter|period)\b"
    r"|notice|advis[ei][ds]?\b|submit|lodg|claim|intimat|inform\b|furnish|ceas)"
)
_OF_PUBLISHING = keywords("IEEMA circular issued declared quoted")
_AMENDS = re.compile(r"(?i)\b(?:read|instead|amend|substitut|replac|notwithstanding|lag)")
_FOR_WHOM = re.compile(r"(?i)[\s,(]*(?:for|in\s+(?:the\s+)?case\s+of|in\s+respect\s+of|except|but|save)\b")
_ALL = re.compile(r"(?i)\b(?:all|both)\s+(?:(?:the|these|base|current|above)\s+)*(prices?|indices|values)\b(.{0,14})")
_REACH = 900


@dataclass
class Definition:
    """All that the text says of one term."""

    votes: dict[str, list[Phrase]] = field(default_factory=lambda: defaultdict(list))
    names: list[Span] = field(default_factory=list)
    passages: list[Span] = field(default_factory=list)

    def stated(self, side: str) -> Phrase | None:
        return self.votes[side][0] if len({vote.lag for vote in self.votes[side]}) == 1 else None

    def is_at_odds(self) -> bool:
        return any(len({vote.lag for vote in votes} - {None}) > 1 for votes in self.votes.values())


@dataclass
class _Passage:
    entry: EntryStart
    end: int
    lags: list[Phrase]
    name: Span
    heads: Sequence[Mention]
    symbols: frozenset[str]


class Definitions:
    def __init__(self, text: str, terms: Sequence[DraftTerm]) -> None:
        self.text = text = blanked(_ASIDE, text, keeping="\n")
        self._terms, self._lags = terms, phrases(text, 0, len(text))
        self._mentions = mentions(text, terms)
        self.of = {term.symbol: Definition() for term in terms}
        passages = list(self._passages())
        for passage in passages:
            self._note_names(passage)
        self._keys = {s: {keywords(said(text, n)) for n in each.names} - {frozenset()} for s, each in self.of.items()}
        for passage in passages:
            self._settle_symbols(passage)
            passage.lags = self._own_lags(passage) if passage.symbols else []
        claimed = {lag.span for passage in passages for lag in passage.lags}
        # Those with a base symbol come first, since they settle what a plain symbol beside a cut-off date means.
        for passage in sorted(passages, key=lambda each: not any(head.is_base for head in each.heads)):
            if not self._starts_midway(passage, claimed):
                self._vote(passage)
        for phrase in self._lags:
            if phrase.span not in claimed:
                self._weigh_loose(phrase)
        for duration in durations(text, self._lags):
            self._weigh_duration(duration)

    def _passages(self) -> Iterator[_Passage]:
        found = entries(self.text, self._mentions, self._lags)
        for entry, following in zip(found, [*(each.start for each in found[1:]), len(self.text)], strict=False):
            end = min(following, entry.start + _REACH)
            lags = [lag for lag in self._lags if entry.start <= lag.span.start < end]
            heads = entry.heads if entry.led else self._astray(entry, lags, end)
            name_end = min([end, *(s.span.start for s in (*lags, *heads) if s.span.start >= entry.words)])
            name = description(self.text, entry.words, max(name_end, entry.words))
            yield _Passage(entry, end, lags, name, heads, frozenset(s for head in heads for s in head.symbols))

    def _astray(self, entry: EntryStart, lags: Sequence[Phrase], end: int) -> list[Mention]:
        """The symbol that has slipped into a definition, or to the end of its last line."""
        if not lags:
            return []
        trailing = re.compile(r"\.?[ \t]+\w+[ \t]*(?=\n|\Z)").match(self.text, lags[0].span.end, end + 1)
        last = trailing.end() if trailing else lags[0].span.end
        found = [m for m in self._mentions if entry.start <= m.span.start < last and is_astray(self.text, m)]
        return found if len({mention.symbols for mention in found}) == 1 else []

    def _note_names(self, passage: _Passage) -> None:
        heads, name = list({head.symbols: head for head in passage.heads}.values()), passage.name
        if not keywords(said(self.text, name)) or _DATED.search(self.text[passage.entry.words : name.end]):
            return
        names = [name]
        if len(heads) > 1:
            listed = re.compile(r"(?:,\s*and|,|\band|\bof|\bfor)\s+((?:(?!,|\s+and\b).)+)", re.DOTALL)
            names = [Span(*each.span(1)) for each in listed.finditer(self.text, *name)]
        if len(names) == len(heads):
            for head, own in zip(heads, names, strict=True):
                for symbol in head.symbols:
                    self.of[symbol].names.append(own)

    def _settle_symbols(self, passage: _Passage) -> None:
        """A definition that has lost its symbol is known by having the very words of another."""
        key = keywords(said(self.text, passage.name))
        alike = frozenset(symbol for symbol, keys in self._keys.items() if key in keys)
        stems = {term.stem for term in self._terms if term.symbol in alike}
        if not passage.symbols and not passage.entry.led and len(stems) == 1 and len(alike) == 1:
            passage.symbols = alike
        elif len(stems) > 1 and any(len(self._keys[symbol]) > 1 for symbol in passage.symbols & alike):
            passage.lags = [lag._replace(lag=None) for lag in passage.lags]
        if len({head.symbols for head in passage.heads}) < 2:
            for symbol in passage.symbols:
                self.of[symbol].passages.append(Span(passage.entry.start, passage.end))

    def _named_in(self, start: int, end: int, loosely: bool = False) -> set[str]:
        words = keywords(self.text[start:end])
        found = [m for m in self._mentions if start <= m.span.start < end and (loosely or is_astray(self.text, m))]
        return {symbol for mention in found for symbol in mention.symbols} | {
            symbol for symbol, keys in self._keys.items() for key in keys if (key & words if loosely else key <= words)
        }

    def _belongs(self, passage: _Passage, phrase: Phrase, after: int, is_first: bool) -> bool:
        """Whether a lag is still about the entry's subject, and not about whatever the text has turned to."""
        lead = self.text[after : phrase.span.start]
        if not is_first:
            return not keywords(lead) - {"tendering", "delivery"} and len(SENTENCE_END.findall(lead)) < 2
        *earlier, sentence = SENTENCE_END.split(lead)
        back = REFERS_BACK.search(sentence)
        if _OF_ANOTHER_MATTER.search(lead) or _DATED.search(sentence[back.start() :] if back else lead):
            return False
        others = self._named_in(max(after, passage.name.end), phrase.span.start) - passage.symbols
        if others or not earlier:
            return not others
        if back:
            # A page's header may come between, and nearly always has a figure in it.
            between = [line for line in sentence[: back.start()].split("\n") if not re.search(r"\d", line)]
            new_words = keywords(" ".join([*between, sentence[back.start() :]])) - keywords(earlier[0])
            goes_on = new_words <= _OF_PUBLISHING and (not back["noun"] or back["noun"] in earlier[0].lower())
        else:
            goes_on = not keywords(sentence) and not re.search(r"(?i)\b(?:all|prices?|index|indices)\b", sentence)
        return goes_on and not any(map(keywords, earlier[1:]))

    def _own_lags(self, passage: _Passage) -> list[Phrase]:
        own: list[Phrase] = []
        for phrase in passage.lags:
            if not self._belongs(passage, phrase, own[-1].span.end if own else passage.entry.words, not own):
                break
            own.append(phrase)
        return own

    def _starts_midway(self, passage: _Passage, claimed: set[Span]) -> bool:
        """In a table, a symbol may stand level with the middle of its words, and so under its own lag."""
        start = passage.entry.start
        above = (lag.span for lag in self._lags if lag.span not in claimed and lag.span.end <= start)
        names_a_price = re.search(r"(?i)price|index|rate|[CW]PI", said(self.text, passage.name))
        return not names_a_price and any(not self.text[span.end : start].strip(". \n") for span in above)

    def _vote(self, passage: _Passage) -> None:
        for phrase in passage.lags:
            after = phrase.span.end
            rest = SENTENCE_END.split(self.text[after : passage.end])[0]
            hedged = _FOR_WHOM.match(rest) and self._named_in(after, after + len(rest), loosely=True) - passage.symbols
            only_base = bool(passage.heads) and all(head.is_base for head in passage.heads)
            for symbol in passage.symbols:
                for side in phrase.sides or self._side_by_symbol(passage, self.of[symbol], only_base):
                    sure = not hedged and not (only_base and side == CURRENT)
                    self.of[symbol].votes[side].append(phrase if sure else phrase._replace(lag=None))

    def _side_by_symbol(self, passage: _Passage, definition: Definition, only_base: bool) -> tuple[str, ...]:
        if only_base:
            return (BASE,)
        is_plain = passage.heads and not any(head.is_base for head in passage.heads)
        keeps_subscripts = any(m.is_base and m.symbols & passage.symbols for m in self._mentions)
        return (CURRENT,) if is_plain and keeps_subscripts and definition.votes[BASE] else ()

    def _sentence(self, around: Span) -> Span:
        first, last = max(0, around.start - 400), around.end + 200
        ends = [found.end() for found in SENTENCE_END.finditer(self.text, first, last)]
        return Span(
            max([first, *(end for end in ends if end <= around.start)]),
            min([last, *(end for end in ends if end > around.start)]),
        )

    def _weigh_duration(self, duration: Span) -> None:
        """Another length of time in a lag's own sentence qualifies it, and one in an amendment may replace it."""
        start, end = self._sentence(duration)
        begun = [p.start for each in self.of.values() for p in each.passages if p.start <= duration.start]
        start = max([start, *begun])
        amended = self._named_in(start, end, loosely=True) if _AMENDS.search(self.text, start, end) else ()
        for symbol, definition in self.of.items():
            own = [each for each in definition.passages if each.start <= duration.start < each.end]
            for votes in definition.votes.values():
                beside = any(max(start, p.start) <= v.span.start < min(end, p.end) for v in votes for p in own)
                if beside or (votes and symbol in amended):
                    votes.append(Phrase(duration, None, ()))

    def _weigh_loose(self, phrase: Phrase) -> None:
        """A lag outside the definitions can set one only for all terms at once. Otherwise it can only cast doubt."""
        start, end = self._sentence(phrase.span)
        sentence, named = self.text[start:end], self._named_in(start, end, loosely=True)
        if _DATED.search(sentence):
            return
        everything = _ALL.search(sentence)
        for side in phrase.sides:
            alone = sum(side in other.sides or not other.sides for other in self._lags) == 1
            for symbol, definition in self.of.items():
                if everything and alone and not named and not re.search(r"(?i)except|other\s+than|unless", sentence):
                    is_price = any("index" not in said(self.text, name).lower() for name in definition.names)
                    covers = everything[0].lower()
                    if "values" in covers or ("price" if is_price else "indices") in covers:
                        definition.votes[side].append(phrase)
                elif definition.votes[side] and (symbol in named or (everything and not named)):
                    definition.votes[side].append(phrase)

    def completed(self, term: DraftTerm, offset: int) -> DraftTerm:
        """The term with its lags and description. `offset` is where this text starts in the whole."""
        definition = self.of[term.symbol]
        base, current = definition.stated(BASE), definition.stated(CURRENT)
        names = definition.names[:1]
        sources = {
            "series": names,
            **{side: [vote.span for vote in definition.votes[side]] or definition.names for side in (BASE, CURRENT)},
        }
        moved = {key: tuple(Span(s.start + offset, s.end + offset) for s in spans) for key, spans in sources.items()}
        return replace(
            term,
            base_lag=base.lag if base else None,
            lag=current.lag if current else None,
            follows_installation=bool(current and current.event == "installed"),
            description=said(self.text, names[0]) if names else None,
            sources={**term.sources, **moved},
        )
