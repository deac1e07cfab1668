"""Headers and titles that give quantities in thousands or millions."""

import re

from inventory.readers.demand.mapping import Mapping
from inventory.readers.findings import Findings, shorten

_UNITS = r"(?:units?|pcs|pieces|stk|stück|uds)"
_SCALES = {
    "thousands": r"thousands?|tsd|tausend|milliers|(?:en|de) miles|milhares|(?<![\d.,])000['’]?s?"
    rf"|(?:x|×|in) ?1[,.' ]?000s?|1[,.]?000s|k ?{_UNITS}|(?<=[(\[])k(?=[)\]])|in k",
    "millions": r"millions?|mio|millionen|millones|milhões",
}


def note_scale(mapping: Mapping, findings: Findings) -> None:
    """Stock and orders may be in thousands too, or not, so nothing is multiplied out."""
    table = mapping.table
    positions = [] if mapping.layout == "skus-across" else mapping.having("demand", "forecast")
    texts = [*(table.labels[k] for k in positions[:50]), *mapping.measures.values(), table.title]
    for scale, pattern in _SCALES.items():
        for text in texts:
            if re.search(rf"(?<![^\W_])(?<!per )(?:{pattern})(?![^\W_])", text, re.I):
                findings.note(
                    f"'{shorten(text)}' says that the figures are in {scale}. They were not "
                    f"multiplied out, so levels and orders are in {scale} too. Give stock, orders "
                    "and costs in that unit, or export single units."
                )
                break
