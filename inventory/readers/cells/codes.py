"""SKU codes: they stay text, and are matched across files that spell them differently."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from inventory.arrays import Flags, Ints, Texts
from inventory.readers.files.grid import Cells, Codes, matches
from inventory.readers.findings import Findings

KEY_SEPARATOR = " / "
ANY_NUMBER = "#"


def read_codes(cells: Cells) -> tuple[Codes, Texts]:
    """Each cell's position among the distinct codes, without a spreadsheet's text markers."""
    inverse, texts = cells.distinct()
    codes = np.asarray(texts.to_numpy(zero_copy_only=False), dtype=object)
    dressed = np.flatnonzero(matches(texts, r"""^['=]|[^\x20-\x7e]"""))
    if not len(dressed):
        return inverse, codes
    codes[dressed] = [bare_code(code) for code in codes[dressed]]
    merged, codes = pd.factorize(codes)
    return merged.astype(np.int32)[inverse], codes


def for_each_text(function: Callable[[str], Any], texts: Any, dtype: type = object) -> np.ndarray:
    """The function's value for each cell of a column, worked out once for each distinct text."""
    inverse, distinct = pd.factorize(np.asarray(texts, dtype=object))
    return np.asarray(np.array([function(text) for text in distinct], dtype=dtype)[inverse])


def bare_code(text: str) -> str:
    marked = re.fullmatch(r'="(.*)"|\'(\d[^\']*)', text)
    text = (marked[1] or marked[2] or "") if marked else text
    return unicodedata.normalize("NFC", text.replace("\u00a0", " "))


def series_of(numbers: pa.Array) -> pa.Array:
    """
    >>> series_of(pa.array(["SO-17/2", "52", "Sold to Ann", "none"])).to_pylist()
    ['SO-#', '#', 'Sold #', 'none']
    """
    return pc.replace_substring_regex(numbers, r"(?s)(\d|\b(to|from) ).*", ANY_NUMBER)


def note_damaged_codes(codes: Texts, findings: Findings) -> None:
    """What a spreadsheet does to codes cannot be undone, but it can be seen."""
    texts = pa.array(codes, pa.large_string())
    findings.each(
        "code[s] that a spreadsheet seems to have rounded",
        "kept",
        codes[matches(texts, r"^\d[.,]\d+E\+\d\d$")],
        lambda code: ("", code, ""),
        "Different products can have become one: export the codes as text.",
    )
    loose = pc.ascii_upper(pc.ascii_ltrim(texts, "0")).dictionary_encode().indices.to_numpy()
    findings.each(
        "code[s] like another but for zeros or case",
        "kept apart",
        codes[np.bincount(loose)[loose] > 1],
        lambda code: ("", code, ""),
    )


def combine(first: np.ndarray, second: np.ndarray) -> Codes:
    """One code for each distinct pair, in order of appearance."""
    pairs = first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second
    return np.asarray(pd.factorize(pairs.ravel())[0], dtype=np.int32).reshape(pairs.shape)


def first_positions(codes: np.ndarray) -> Ints:
    """Where each of the codes 0, 1, ... first stands."""
    first = np.zeros(int(codes.max(initial=-1)) + 1, dtype=np.int64)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return first


def count_repeats(codes: np.ndarray) -> int:
    """How many of the codes, all 0 or more, have stood before."""
    size = int(codes.max(initial=0)) + 1
    if size > 64 * len(codes) + 1024:
        return len(codes) - len(pd.unique(codes))
    seen = np.zeros(size, dtype=bool)
    seen[codes] = True
    return len(codes) - int(np.count_nonzero(seen))


def match_codes(
    codes: Sequence[str] | Texts, known: Sequence[str] | Texts, findings: Findings
) -> Ints:
    """The position in `known` of each distinct code, or -1. Reports what was not an exact match."""
    index = {code: position for position, code in enumerate(known)}
    found = np.array([index.get(code, -1) for code in codes], dtype=np.int64)
    open_cases = np.flatnonzero(found < 0)
    if not len(open_cases):
        return found
    loose_known, loose = [_loose(code) for code in known], [_loose(code) for code in codes]
    known_counts, counts = Counter(loose_known), Counter(loose)
    loose_index = {code: position for position, code in enumerate(loose_known)}
    for k in open_cases:
        if known_counts[loose[k]] == counts[loose[k]] == 1:
            found[k] = loose_index[loose[k]]
    findings.each(
        "code[s] spelt otherwise than in the demand",
        "matched",
        open_cases[found[open_cases] >= 0],
        lambda k: ("", known[found[k]], f"written '{codes[k]}'"),
    )
    findings.each(
        "code[s] matching no SKU of the demand",
        "not used",
        np.flatnonzero(found < 0),
        lambda k: (
            "",
            codes[k],
            "like another code but for zeros or case" if known_counts[loose[k]] else "",
        ),
    )
    return found


def unknown_codes(codes: Texts, known: Texts) -> Flags:
    """Which codes are like none of `known`, however they are spelt."""
    exact = set(known)
    unknown = np.array([code not in exact for code in codes], dtype=bool)
    if unknown.any():
        loose = set(map(_loose, known))
        unknown[unknown] = [_loose(code) not in loose for code in codes[unknown]]
    return unknown


def _loose(code: str) -> tuple[str, ...]:
    """Without what spreadsheets change: leading zeros, a trailing .0, case and spacing."""
    parts = (" ".join(part.casefold().split()) for part in str(code).split(KEY_SEPARATOR))
    return tuple(re.sub(r"^0*(\d+?)(?:\.0+)?$", r"\1", part) for part in parts)
