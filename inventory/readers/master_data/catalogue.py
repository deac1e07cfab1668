"""The demand's SKUs, and which of them each row of master data is about."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from inventory.arrays import Texts
from inventory.model.portfolio import Portfolio
from inventory.readers.cells.codes import KEY_SEPARATOR, match_codes
from inventory.readers.cells.vocabulary import meaning
from inventory.readers.findings import Findings
from inventory.readers.master_data.table import MasterTable

Skus = Portfolio | Sequence[str] | Texts


@dataclass(frozen=True, eq=False)
class Catalogue:
    """`parts` gives each SKU's product and location. A location may be empty."""

    parts: dict[str, tuple[str, str]]

    @classmethod
    def of(cls, skus: Skus) -> "Catalogue":
        if isinstance(skus, Portfolio):
            parts = zip(skus.products, skus.locations, strict=True)
            return cls(dict(zip(skus.skus, parts, strict=True)))
        return cls({str(sku): (str(sku), "") for sku in skus})

    @cached_property
    def skus(self) -> list[str]:
        return list(self.parts)

    @cached_property
    def by_product(self) -> dict[str, dict[str, str]]:
        """A product's SKU at each of its locations."""
        found: dict[str, dict[str, str]] = {}
        for sku, (product, location) in self.parts.items():
            found.setdefault(product, {})[location] = sku
        return found

    @cached_property
    def locations(self) -> list[str]:
        return list(dict.fromkeys(place for _, place in self.parts.values() if place))

    def is_joined(self, code: str) -> bool:
        """Whether the code names a location as well as a product."""
        if not self.locations or KEY_SEPARATOR not in code or code in self.by_product:
            return False
        return any(loose(part) in self._location_parts for part in code.split(KEY_SEPARATOR))

    @cached_property
    def _location_parts(self) -> set[str]:
        return {loose(part) for place in self.locations for part in place.split(KEY_SEPARATOR)}

    def matched(self, master: MasterTable, frame: pd.DataFrame, findings: Findings) -> pd.DataFrame:
        """The rows with their SKU as the demand spells it, or with `known` False.

        A row for a product at no one location is repeated for each, and marked `shared`.
        """
        places = master.texts("location")[frame.index]
        pairs = list(zip(frame["sku"].tolist(), places, strict=True))
        found = self._skus_of(list(dict.fromkeys(pair for pair in pairs if pair[0])), findings)
        skus = [found.get(pair) or [pair[0]] for pair in pairs]
        sizes = np.array([len(each) for each in skus], dtype=int)
        if (sizes > 1).any():
            findings.note("The rows name products alone, and hold for each of a product's SKUs.")
        known = np.array([not pair[0] or bool(found.get(pair)) for pair in pairs], bool)
        frame = frame.assign(known=known, shared=sizes > 1)
        frame = frame.iloc[np.repeat(np.arange(len(frame)), sizes)]
        return frame.assign(sku=np.array([sku for each in skus for sku in each], dtype=object))

    def _skus_of(
        self, pairs: list[tuple[str, str]], findings: Findings
    ) -> dict[tuple[str, str], list[str]]:
        codes = list(dict.fromkeys(code for code, _ in pairs))
        if not self.locations or 2 * sum(map(self.is_joined, codes)) > len(codes):
            if by_part := self._by_part(codes):
                match_codes(codes, list(by_part), findings)
                return {pair: by_part.get(pair[0], []) for pair in pairs}
            spelt = _spelt(codes, self.skus, findings)
            return {pair: [spelt[pair[0]]] for pair in pairs if pair[0] in spelt}
        products = _spelt(codes, list(self.by_product), findings)
        places = {
            place: location_named(place, self.locations) or place for place in {p for _, p in pairs}
        }
        found = {}
        for code, place in pairs:
            if at := self.by_product.get(products.get(code, "")):
                here = [at[places[place]]] if places[place] in at else []
                found[code, place] = here if place else list(at.values())
        findings.each(
            "product[s] at a location where the demand does not have it",
            "not used",
            [pair for pair, skus in found.items() if not skus],
            lambda pair: ("", pair[0], f"at '{pair[1]}'"),
        )
        return found

    def _by_part(self, codes: list[str]) -> dict[str, list[str]]:
        """Where SKUs join keys that are no location, and the table has just one of the keys."""
        joined = self.skus and all(KEY_SEPARATOR in sku for sku in self.skus)
        if not joined or any(KEY_SEPARATOR in code for code in codes):
            return {}
        parts = [sku.split(KEY_SEPARATOR) for sku in self.skus]
        width = min(map(len, parts))
        fits = [k for k in range(width) if 2 * len({p[k] for p in parts} & set(codes)) > len(codes)]
        found: dict[str, list[str]] = {}
        for sku, part in zip(self.skus, parts, strict=True) if len(fits) == 1 else ():
            found.setdefault(part[fits[0]], []).append(sku)
        return found

    def successors(self, items: pd.DataFrame) -> tuple[Texts, "Catalogue"]:
        """Each matched row's successor as a SKU, and the catalogue with those that are new."""
        codes = set(items["successor"].unique()) - {"", "-", "–", "0", "n/a", "N/A"}
        if not codes:
            return np.full(len(items), "", dtype=object), self
        spelt = _spelt(sorted(codes), list(self.by_product), Findings())
        parts, found = dict(self.parts), []
        for sku, code in zip(items["sku"], items["successor"], strict=True):
            if code not in codes or sku not in self.parts or code in self.parts:
                found.append(code if code in self.parts else "")
                continue
            (old, place), product = self.parts[sku], spelt.get(code, inner_code(code))
            keys = (product, place) if sku.startswith(old + KEY_SEPARATOR) else (place, product)
            new = code if self.is_joined(code) else KEY_SEPARATOR.join(filter(None, keys))
            found.append(self.by_product.get(product, {}).get(place, new))
            parts.setdefault(found[-1], (product, place))
        return np.array(found, dtype=object), Catalogue(parts)


def inner_code(text: str) -> str:
    """Odoo writes a product as "[A1] Widget"."""
    found = text.startswith("[") and re.match(r"\[(.+?)\] ", text)
    return found[1] if found else text


def _spelt(codes: list[str], known: list[str], findings: Findings) -> dict[str, str]:
    exact = set(known)
    inner = {code: code if code in exact else inner_code(code) for code in codes}
    distinct = list(dict.fromkeys(inner.values()))
    at = dict(zip(distinct, match_codes(distinct, known, findings), strict=True))
    return {code: known[at[text]] for code, text in inner.items() if at[text] >= 0}


def loose(code: str) -> str:
    return code.strip().lstrip("0").casefold()


def location_named(place: str, locations: Iterable[str]) -> str | None:
    """A shelf such as "North/Stock/A1" is in the location "North"."""
    inside = [
        location
        for location in locations
        if loose(place) == loose(location) or loose(place).startswith(loose(location) + "/")
    ]
    return place if place in inside else max(inside, key=len, default=None)


def codes_as_spelt(master: MasterTable, catalogue: Catalogue) -> dict[str, Texts]:
    """Each row's product and location, for the files that go back to the ERP."""
    keys = master.positions("sku")
    places = [k for k in keys if meaning(master.table.labels[k]).concept == "location"]
    places = (places if len(keys) > 1 else []) or master.positions("location")
    products = [k for k in keys if k not in places]
    spelt = {}
    for name, positions in (("product_code", products), ("location_code", places)):
        if master.position(name) is None and len(positions) == 1:
            spelt[name] = master.only(positions[0], name).texts(name)
    if "product_code" in spelt:
        codes = [
            "" if catalogue.is_joined(code) else inner_code(code) for code in spelt["product_code"]
        ]
        spelt["product_code"] = np.array(codes, dtype=object)
    return spelt
