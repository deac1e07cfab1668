"""Headers that give money in thousands or millions."""

import re

from inventory.readers.cells.numbers import CURRENCY

_MONEY = rf"(?:euros?|{CURRENCY})"
_ENDS = r"(?![^\W_])"
_FACTORS = {
    1e3: ("k|t", r"thousands?|tsd\.?|tausend|milliers|miles|['’]?000['’]?s?"),
    1e6: ("m", r"millions?|mio\.?|millionen|millones"),
}
# "Per thousand" and "/k€" say what a price is for, and "1,000" is a number of its own.
_STARTS = r"(?<![^\W_])(?<!/)(?<!\d[., '’])(?<!per )(?<!pro )(?<!par )(?<!por )(?<!je )"


def money_scale(header: str) -> tuple[float, str]:
    """What to multiply its figures by, and the header without the letter that says so.

    >>> money_scale("Cost (kEUR)"), money_scale("Price per thousand")
    ((1000.0, 'Cost (EUR)'), (1.0, 'Price per thousand'))
    """
    for factor, (letters, words) in _FACTORS.items():
        before = rf"{_STARTS}(?:{letters})(?= ?{_MONEY}{_ENDS})"
        after = rf"(?<=[$€£])(?:{letters}){_ENDS}"
        if found := re.search(f"{before}|{after}", header, re.I):
            return factor, header[: found.start()] + header[found.end() :]
        if re.search(rf"{_STARTS}(?:{words}){_ENDS}", header, re.I):
            return factor, header
    return 1.0, header
