"""The contract's terms that one sentence sets.

A percentage is understood only in a sentence whose every word is known here. Any other word may change its subject or
its reach, as "quantity", "copper" and "per annum" do.
"""

import re
from decimal import Decimal

from pvc_desktop.reading.clause_text.lags import ONE_COUNT, number

Value = Decimal | int | str
Meaning = dict[str, Value]

_KNOWN = frozenset(
    """
    % ± a above absorbed account adjustable adjusted adjustment admissible aggregate all allowable allowed also amount
    an and any applicable applied applies apply are as at band based basic be being below beyond borne both buyer by
    can cap capped case ceiling claim claimed clause computed considered contract contracted contractor cost dead
    decrease destination direction does downward due either entire escalation event ex exceed exceeding excess exw
    fall falls floor for formula full further given granted however if ignored in increase is it less limit limited
    lower made max maximum may more must negative net no not of on only operate or order ordered original overall paid
    payable per permissible permitted po portion positive price provided purchaser pv pvc quoted rate recoverable
    recovered reduction reimbursed restricted rise said seller shall should side subject such supplier than that the
    there this to total under unit unless up upper upto upward value variation way when where whole will with within
    without work
    """.split()  # noqa: SIM905
)
_FIGURE = rf"(?:\d{{1,3}}(?:\.\d{{1,4}})?|{ONE_COUNT})"
_SIGN = r"(?:%|per\s?cent(?:um)?\b)"
_PERCENT = re.compile(
    rf"(?<![\w.])({_FIGURE}) ?(?:\( ?({_FIGURE}) ?\) ?)?{_SIGN}(?: ?\( ?({_FIGURE}) ?{_SIGN}?(?: only)? ?\))?"
)
_EITHER_SIGN = re.compile(r"\(? ?\+ ?(?:/|or)? ?- ?\)?|plus ?(?:or|/) ?minus|\bup (?:or|and) down\b")
_PARTS = re.compile(r";|\b(?:but|while|whereas)\b|(?:\band |, )(?=there\b|no\b)|\b(?=with no\b|without\b)")
_VARIATION = r"(?:variation|adjustment|escalation|increase|decrease|rise|fall|reduction|pvc?)"
_UP = r"upward|increase|escalation|rise|positive|upper"
_DOWN = r"downward|decrease|reduction|fall(?! within| below)|negative|lower"
_BOTH = r"±|either (?:way|side|direction)|both (?:way|side|direction)"
_NEGATION = r"no|not|without"
_LIMIT = r"limit|limited|restricted|capped|cap|ceiling|floor|maximum|max"
_BEYOND = r"(?:beyond|above|(?:in )?excess of|exceed|exceeding|more than)(?: ±)? %"
_WITHIN = r"(?:within|up to|upto|less than|below|doesnotexceed)(?: a band of)?(?: ±)? %"
_PAID = r"payable|paid|allowed|admissible|applicable|apply|made|considered|reimbursed|granted|given"
_UNPAID = r"ignored|absorbed|borne by the (?:supplier|contractor|seller)"
_LATE = r"late|delayed|delay|(?:after|beyond) the (?:contractual|scheduled|stipulated|due|original)"
_OF_THE_ORDER = (
    r"(?:may|can|to) (?:increase|decrease)"
    rf"|{_VARIATION} (?:in |of |to )?(?:the )?(?:total )?(?:order|work|contract(?! price))"
)
_PLACES = re.compile(rf"\b({ONE_COUNT}) (?:\(\w+\) )?(?:decimal|places? of decimal)")


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w)(?:{pattern})(?!\w)", words))


def meaning(sentence: str) -> Meaning:
    """By the keys of a contract's terms. Empty unless the whole sentence is understood."""
    words = sentence.lower()
    if _PERCENT.search(words):
        return _of_percentages(_EITHER_SIGN.sub(" ± ", words))
    if _has(r"except|unless|other than|quantity|quantities|damages|penalty|security|tax|taxes|gst", words):
        return {}
    return _rounding(words) or _ready_date(words) or _late_rule(words)


def is_of_late_lots(sentence: str) -> bool:
    return _has(_LATE, sentence.lower()) and _has(_VARIATION, sentence.lower())


def _of_percentages(words: str) -> Meaning:
    whole: Meaning = {}
    words = re.sub(
        r"\+ ?(?=\d)",
        " upward ",
        re.sub(r"(?:(?<=\bto )|(?<=\bof )|(?<=and )|(?<=/ )|(?<=/))-(?=\d)", "downward ", words),
    )
    parts = _PARTS.split(words)
    if len(parts) == 1 and len(_PERCENT.findall(words)) == 2:
        parts = re.split(r"\band\b|/", words)
    for part in filter(str.strip, parts):
        figures = [{_figure(each) for each in found if each} for found in _PERCENT.findall(part)]
        known = _known_words(_PERCENT.sub(" % ", part))
        if known is None or len(figures) > 1 or (figures and len(figures[0]) > 1):
            return {}
        if not figures:
            # "With no limit on a fall" adds nothing. "Without any ceiling" would undo the rest.
            if _has(_NEGATION, known) and _has(_LIMIT, known) and _has(_DOWN, known) and not _has(_UP, known):
                continue
            return {}
        percent = figures[0].pop()
        if (
            whole.keys() & {"ceiling_percent", "floor_percent"}
            and not _has(_LIMIT, known)
            and _has("(?:to|upward|downward) %", known)
        ):
            known = f"variation limited {known}"
        found = _of_percentage(known, percent) if 0 < percent < 100 else {}
        if not found or found.keys() & whole.keys():
            return {}
        whole |= found
    return whole


def _figure(count: str) -> Decimal:
    return Decimal(count) if re.fullmatch(r"[\d.]+", count) else Decimal(number(count))


def _known_words(part: str) -> str | None:
    words = [word if word in _KNOWN else word.removesuffix("s") for word in re.findall(r"\w+|[%±]", part)]
    return " ".join(words) if _KNOWN.issuperset(words) else None


def _of_percentage(words: str, percent: Decimal) -> Meaning:
    if _has(_OF_THE_ORDER, words):
        return {}
    words = re.sub(r"\bdoes not exceed\b", "doesnotexceed", words)
    words = re.sub(
        r"\b(?:not|in no (?:case|event))(?: in any case)?(?: to)? (?:exceed(?:ing)?|be more than)", "limited to", words
    )
    if not _has(f"{_VARIATION}|dead band|ceiling|floor", words):
        return {}
    up, down = _has(_UP, words), _has(_DOWN, words)
    both = _has(_BOTH, words) or (up and down)
    negations = len(re.findall(rf"\b(?:{_NEGATION}|{_UNPAID})\b", words))
    limits, is_paid = _has(_LIMIT, words), _has(_PAID, words)
    is_withheld = negations == 1 and not limits and not _has("only", words) and (is_paid or _has(_UNPAID, words))
    if _has("unless", words):
        is_band = is_withheld and _has(f"unless (?:it|the {_VARIATION}) (?:is )?{_BEYOND}", words) and up == down
        return {"dead_band_percent": percent} if is_band else {}
    if _has(rf"% of (?:the |such |any )?(?:total |price |net )*{_VARIATION}", words):
        is_share = not negations and (_has("only|limited to|restricted to|payable|admissible", words))
        return {"adjustable_percent": percent} if is_share and up == down else {}
    if (is_withheld and _has(_BEYOND, words)) or (limits and not negations and not _has(_BEYOND, words)):
        if _has("if|when|where", words):
            return {}
        down = down or _has("floor", words)
        keys = ["ceiling_percent", "floor_percent"] if both else ["floor_percent" if down else "ceiling_percent"]
        return dict.fromkeys(keys, percent)
    if limits or (up != down and not both):
        return {}
    if (is_withheld and _has(_WITHIN, words)) or (_has("dead band", words) and not negations):
        return {"dead_band_percent": percent}
    if negations or not is_paid:
        return {}
    if _has(_BEYOND, words) and _has("only", words):
        if _has("if|when|where", words):
            return {"dead_band_percent": percent} | ({"dead_band_pays": "excess"} if _has("the excess", words) else {})
        return {"dead_band_percent": percent, "dead_band_pays": "excess"}
    return {"adjustable_percent": percent} if _has(rf"(?:{_PAID}) (?:only )?(?:on|to) (?:only )?% of", words) else {}


def _rounding(words: str) -> Meaning:
    if not _has(r"rounded(?:[ -]off)? (?:up)?to", words) or _has(f"{_NEGATION}|next|higher|lower|total|bill", words):
        return {}
    subject, _, rest = words.partition("rounded")
    places = [number(count) for count in _PLACES.findall(rest)]
    if len(places) > 1 or "rounded" in rest or not all(1 <= count <= 8 for count in places):
        return {}
    for key, names in (("mean_places", "averages?|means?"), ("factor_places", "factor|p/p[o0]")):
        if _has(names, subject):
            return {key: places[0]} if places else {}
    if not _has(f"prices?|{_VARIATION}", subject) or _has("index|indices|ratios?|percentage", subject):
        return {}
    if _has(r"nearest (?:whole )?rupee", rest):
        return {"price_places": 0}
    return {"price_places": 2} if places == [2] or _has("nearest pais[ae]", rest) else {}


def _ready_date(words: str) -> Meaning:
    found = re.search(r"(?:date of delivery|delivery date)\W* (?:shall be|will be|is|means|shall mean) (.*)", words)
    if not found or _has(r"later|receipt|received|site|prior|days?|months?", found[1]):
        return {}
    first = re.split(r"\bor\b|[(,]", found[1])[0]
    if _has(_NEGATION, words[: found.start(1)] + first):
        return {}
    if _has(r"notified as (?:being )?ready|notice of readiness|inspection call|call for inspection", first):
        return {"ready_on": "notice"}
    is_despatch = _has(r"date of (?:actual )?d[ei]spatch", first) and not re.search("noti|inspection", words)
    return {"ready_on": "despatch"} if is_despatch else {}


def _late_rule(words: str) -> Meaning:
    if not _has(f"prices?|{_VARIATION}", words):
        return {}
    has_both_dates = _has("actual", words) and _has("contractual|scheduled|stipulated|due", words)
    if has_both_dates and _has(r"whichever is (?:lower|less)|(?:lower|lesser) of", words):
        return {} if _has(_NEGATION, words) else {"late_rule": "lower"}
    # "No increase beyond the due date" may only hold the price at that date, so it is not taken for this rule.
    no_rise = rf"no (?:price )?(?:{_UP})(?: price)?(?: variation)? (?:shall|will|is)(?: be)? (?:{_PAID}) (?:on|for)"
    is_flat = _has(rf"{no_rise} (?:late|delayed) (?:deliver(?:y|ies)|supplies|lots)(?=\W*$)", words)
    return {"late_rule": "no-increase"} if is_flat else {}
