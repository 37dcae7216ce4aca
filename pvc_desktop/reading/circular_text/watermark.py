"""Takes out the licensee's watermark, which may fall anywhere in a line, even inside a figure."""

import re

_LICENSED = re.compile(r"(?i:licen[cs]ed[ \t]*to)")
_FIRM = r"(?:Ltd|Limited|LLP|LTD|LIMITED)"
_AFTER_LICENSED = re.compile(rf"{_LICENSED.pattern}[\s:]{{0,3}}((?:[^\s\d]+ ){{1,7}}?{_FIRM})")
_ALONE_AFTER_LICENSED = re.compile(rf"(?m)^\s*{_LICENSED.pattern}[ :]*([^\s\d]+(?: [^\s\d]+){{1,7}}) *$")
_BEFORE_PRICE = re.compile(rf"(?:Rs\.|₹) *((?:[^\s\d]+ ){{1,7}}?{_FIRM})")
_UP_TO_FIRM = re.compile(rf"(?:[^\s\d]{{1,40}} ){{1,7}}?{_FIRM}")
_TITLED = re.compile(rf"(?:[A-Z][a-z.]+ |& |\(\w+\) ){{1,7}}{_FIRM}$")


def without_watermark(text: str) -> str:
    """A firm's name that cannot be told from a label stays in it, where it can only leave the line unmatched."""
    for name in sorted(_licensees(text), key=len, reverse=True):
        # A point after the name may be a figure's or a label's, unless it is there every time.
        point = r"(?:\.(?!\d))?" if text.count(name) == text.count(f"{name}.") else ""
        text = re.sub(rf"(?:{_LICENSED.pattern}[ :]*)?{re.escape(name)}{point}", "", text)
    return _LICENSED.sub("", text)


def _licensees(text: str) -> set[str]:
    placed = {*_BEFORE_PRICE.findall(text), *_ALONE_AFTER_LICENSED.findall(text)}
    placed = {name for found in placed if (name := _LICENSED.sub("", found).strip(" :"))}
    if placed or not _LICENSED.search(text):
        return placed
    if named := set(_AFTER_LICENSED.findall(text)):
        return named
    ends = _UP_TO_FIRM.findall(text)
    titled = _TITLED.search(ends[0]) if ends else None
    words = titled[0].split() if titled else []
    endings = (" ".join(words[start:]) for start in range(len(words) - 1))
    common = [ending for ending in endings if all(end.endswith(ending) for end in ends)]
    return set(common[:1])
