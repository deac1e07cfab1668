"""The account of what reading changed: a note for each kind, and a row for each place."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from inventory.model.portfolio import LeftOut
from inventory.readers.cells.words import same_name
from inventory.readers.interpretation import FINDING_COLUMNS, Omission

MAX_LISTED = 5_000
Detail = tuple[str, str, str]  # place, SKU, what was found


class PassedValue(NamedTuple):
    """A kind of row that `where` left out."""

    text: str
    rows: int
    volume: float

    def among(self, texts: Iterable[str]) -> bool:
        return any(same_name(self.text, text) for text in texts)


@dataclass(frozen=True)
class Findings:
    """`passed` has an entry for each column of kinds that a table of demand was filtered by."""

    file: str = ""
    prefix: str = ""
    notes: list[str] = field(default_factory=list)
    rows: list[tuple[str, ...]] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    omitted: dict[str, tuple[int, float]] = field(default_factory=dict)
    passed: list[tuple[str, list[PassedValue]]] = field(default_factory=list)

    def about(self, file: str, *, named: bool = False) -> "Findings":
        """The same account, for entries on another file. `named` puts its name in the notes."""
        return replace(self, file=file, prefix=f"{file}: " if named else "")

    def note(self, text: str, place: str = "") -> None:
        if self.prefix + text not in self.notes:
            self.notes.append(self.prefix + text)
            self.rows.append((self.file, place, "", text, "Noted"))

    def each(
        self,
        what: str,
        action: str,
        cases: Sequence[Any] | np.ndarray,
        detail: Callable[[Any], Detail],
        advice: str = "",
    ) -> None:
        """Record one kind of change. `what` is as for `count`: "row[s] with no SKU"."""
        if not len(cases):
            return
        details = [detail(case) for case in cases[:MAX_LISTED]]
        place, sku, found = details[0]
        first = ", ".join(part for part in (sku and f"SKU {shorten(sku)}", place, found) if part)
        example = first if len(cases) == 1 else f"the first: {first}"
        text = f"{self.prefix}{count(len(cases), what)} ({example}): {action}. {advice}".strip()
        if text in self.notes:
            return
        self.notes.append(text)
        kind, done = _sentence(count(1, what).removeprefix("1 ")), _sentence(action)
        self.rows.extend(
            (self.file, place, sku, f"{kind}: {found}" if found else kind, done)
            for place, sku, found in details
        )
        if len(cases) > MAX_LISTED:
            self.rows.append(
                (self.file, "", "", count(len(cases) - MAX_LISTED, f"more {what}"), done)
            )

    def leave_out(self, sku: str, reason: str, place: str = "") -> None:
        self.left_out.append(LeftOut(sku, reason))
        self.rows.append((self.file, place, sku, reason, "SKU left out"))

    def omit(self, what: str, rows: int, quantities: np.ndarray) -> None:
        """Add to the volume that is not history. `what` is as for `count`."""
        if rows:
            reason = _sentence(what.replace("[s]", "s"))
            before = self.omitted.get(reason, (0, 0.0))
            self.omitted[reason] = (
                before[0] + rows,
                before[1] + float(np.nansum(np.abs(quantities))),
            )

    def omissions(self) -> tuple[Omission, ...]:
        found = (Omission(reason, *size) for reason, size in self.omitted.items())
        return tuple(sorted(found, key=lambda omission: -omission.volume))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=list(FINDING_COLUMNS), dtype=object)


def count(number: int, what: str) -> str:
    """
    >>> count(1, "row[s]"), count(1200, "row[s]")
    ('1 row', '1,200 rows')
    """
    return f"{number:,} {what.replace('[s]', '' if number == 1 else 's')}"


def shorten(text: str, length: int = 60) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[: length + 1])
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(texts: Iterable[str], most: int = 8) -> str:
    """
    >>> quoted("abc"), quoted("abc", most=1)
    ("'a', 'b' and 'c'", "'a' and 2 more")
    """
    rest = iter(texts)
    shown = [f"'{shorten(str(text))}'" for text in islice(rest, most)]
    if more := sum(1 for _ in rest):
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def findings_csv(findings: pd.DataFrame) -> bytes:
    """For a spreadsheet, which must not run a user's text as a formula."""
    safe = findings.map(lambda text: f"'{text}" if text.startswith(tuple("=+-@\t\r")) else text)
    return str(safe.to_csv(index=False, lineterminator="\n")).encode("utf-8-sig", "replace")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
