"""Text as plain words, for comparing with a vocabulary."""

import re
import unicodedata
from functools import cached_property, lru_cache

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SIGNS = {"%": " pct ", "#": " no ", "№": " no ", "°": "o ", "º": "o "} | dict.fromkeys(
    "$€£¥₹", " money "
)


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """
    >>> plain("StockCode"), plain("Quantité_vendue (€)"), plain("N° article")
    ('stock code', 'quantite vendue money', 'no article')
    """
    spaced = _CAMEL.sub(" ", text[:200]).translate(str.maketrans(_SIGNS))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unaccented(spaced)))


class Words:
    """Alternatives, apart by commas, each a pattern for whole words. A space is optional."""

    def __init__(self, alternatives: str) -> None:
        self._parts = sorted(map(str.strip, alternatives.split(",")), key=len, reverse=True)

    def within(self, words: str) -> bool:
        return bool((pattern := self._pattern(words)) and re.search(pattern, words))

    def are(self, words: str) -> bool:
        return bool((pattern := self._pattern(words)) and re.fullmatch(pattern, words))

    def removed(self, words: str) -> str:
        pattern = self._pattern(words)
        return " ".join((re.sub(pattern, " ", words) if pattern else words).split())

    @cached_property
    def _clues(self) -> list[tuple[str, str]]:
        return [(part, _required_letters(part)) for part in self._parts]

    def _pattern(self, words: str) -> str:
        """Only the alternatives that could fit: compiling them all would slow every start."""
        either = "|".join([part for part, clue in self._clues if clue in words])
        return either and rf"\b(?:{either.replace(' ', ' ?')})\b"


def _required_letters(pattern: str) -> str:
    """
    >>> _required_letters("(grand )?totals?")
    'total'
    """
    if pattern.replace(" ", "").isalpha() and pattern.isascii():
        return max(pattern.split(), key=len)
    while "(" in pattern:
        pattern = re.sub(r"\([^()]*\)", " ", pattern)
    return max(re.findall("[a-z]*", re.sub(r"\[.*?\]|\\.|.\?", " ", pattern)), key=len)


def same_name(first: str, second: str) -> bool:
    return first.casefold().split() == second.casefold().split()
