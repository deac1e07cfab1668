"""Item parameters: a SKU's own values, else its supplier's, its class's, or the portfolio's."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from inventory.arrays import Flags, Floats, Texts
from inventory.errors import InputError
from inventory.lead_time import MAX_LEAD_PERIODS, parse_interval, periods_in
from inventory.model.calendar import Calendar
from inventory.model.currency import currency_code
from inventory.model.item_fields import SUPPLIER_TERMS
from inventory.model.supply import Supply
from inventory.pipeline.adjustment import Adjustment
from inventory.pipeline.item_closures import Closures
from inventory.pipeline.item_layers import NO_ROWS, Columns, Layer, first_known
from inventory.pipeline.item_lead_times import lead_times
from inventory.policies.parameters import ItemParameters
from inventory.settings import SETTINGS, USUAL_HOLDING_RATE, Settings
from inventory.uncertainty.receipts import Receipts

_TARGETS = ("target", "fill_rate")


@dataclass(frozen=True, eq=False)
class ItemMaster:
    """The item table and receipts, with lead times and holding costs in the data's period."""

    calendar: Calendar
    currency: str = ""  # of every total
    fingerprint: str = ""
    notes: tuple[str, ...] = ()
    by_sku: Layer = NO_ROWS
    by_supplier: Layer = NO_ROWS
    by_class: Layer = NO_ROWS
    receipts: Receipts | None = None
    longest_lead_time: float = 0.0  # roughly
    closures: Closures = field(default_factory=Closures)
    allocated: Mapping[str, float] = field(default_factory=dict)  # targets, by SKU

    @classmethod
    def of(cls, supply: Supply | None, calendar: Calendar, currency: str = "") -> "ItemMaster":
        if supply is None:
            return cls(calendar, currency)
        closures = Closures.of(supply.closures, calendar)
        master = cls(calendar, currency, supply.fingerprint, supply.notes, closures=closures)
        if supply.items is not None:
            items, notes = _per_period(supply.items, calendar)
            groups = items[items["sku"] == ""]
            master = replace(
                master,
                notes=master.notes + notes,
                longest_lead_time=np.nan_to_num(items["lead_time"].max()),
                by_sku=Layer.of(items, "sku"),
                by_supplier=Layer.of(groups, "supplier"),
                by_class=Layer.of(groups[groups["supplier"] == ""], "abc"),
            )
            if (items["currency"] != "").any():
                master = master._in_one_currency()
        if supply.receipts is not None and len(supply.receipts):
            skus = supply.receipts["sku"].unique().astype(object)
            own, of_supplier = master._own_and_suppliers(skus)
            promised = (
                first_known(own["lead_time"], of_supplier["lead_time"]) / master._periods_in_a_day
            )
            by_sku = (pd.Series(values, skus) for values in (own["supplier"], promised))
            master = replace(master, receipts=Receipts.of(supply.receipts, *by_sku))
        return master

    @cached_property
    def has_current_settings(self) -> bool:
        return not np.isnan(self.by_sku.columns["reorder_point"]).all()

    @cached_property
    def has_floors(self) -> bool:
        layers = self.by_sku, self.by_supplier, self.by_class
        return not all(np.isnan(layer.columns["min_csl"]).all() for layer in layers)

    @cached_property
    def has_unit_costs(self) -> bool:
        layers = self.by_sku, self.by_supplier, self.by_class
        return not all(np.isnan(layer.columns["unit_cost"]).all() for layer in layers)

    @cached_property
    def has_own_targets(self) -> bool:
        layers = self.by_sku, self.by_supplier, self.by_class
        return not all(np.isnan(layer.columns["csl"]).all() for layer in layers)

    @cached_property
    def has_supplier_terms(self) -> bool:
        layers = self.by_sku, self.by_supplier
        return not all(np.isnan(layer.columns[n]).all() for layer in layers for n in SUPPLIER_TERMS)

    def unit_costs(self, skus: Texts) -> Floats:
        """Those known before the ABC classes are, since the classes depend on them."""
        layers = self._own_and_suppliers(skus)
        return first_known(*(layer["unit_cost"] for layer in layers)) * self.exchange(layers)[1]

    def layers(self, skus: Texts, abc: Texts) -> tuple[Columns, Columns, Columns]:
        """The rows of each SKU, of its supplier and of its class."""
        own, of_supplier = self._own_and_suppliers(skus)
        return own, of_supplier, self.by_class.look_up(np.where(own["abc"] != "", own["abc"], abc))

    def exchange(self, layers: tuple[Columns, ...]) -> tuple[Texts, Floats]:
        """Each price's currency, or "" for that of the totals, and its rate to that, or NaN."""
        own, of_supplier = layers[:2]
        code = np.where(own["currency"] != "", own["currency"], of_supplier["currency"])
        code = np.where(code == currency_code(self.currency), "", code)
        agrees = (of_supplier["currency"] == code) | (of_supplier["currency"] == "")
        suppliers_rate = np.where(agrees, of_supplier["exchange_rate"], np.nan)
        return code, np.where(code == "", 1.0, first_known(own["exchange_rate"], suppliers_rate))

    def params(
        self, skus: Texts, abc: Texts, whole: Flags, settings: Settings, adjustment: Adjustment
    ) -> ItemParameters:
        layers = self.layers(skus, abc)
        own = layers[0]
        abc = np.where(own["abc"] != "", own["abc"], abc)

        def value(name: str, default: float | None = None) -> Floats:
            given = [] if name in adjustment.overriding else [layer[name] for layer in layers]
            return first_known(*given, np.full(len(skus), np.nan if default is None else default))

        price = value("unit_cost")
        unit_cost = price * self.exchange(layers)[1]
        order_every = self._order_every(value("order_every"), settings)
        holding, source = self._holding_costs(layers, unit_cost, settings, adjustment.overriding)
        no_ordering_cost = np.isnan(value("ordering_cost")) & (
            "ordering_cost" in settings.assumed_costs
        )
        lead, lead_source = lead_times(
            skus, layers, self.receipts, self.calendar, settings, adjustment
        )
        pack = value("pack_size", 0.0)
        return ItemParameters(
            holding_cost=holding * adjustment.holding_cost_factor,
            backorder_cost=value("backorder_cost", settings.backorder_cost)
            * adjustment.backorder_cost_factor,
            ordering_cost=value("ordering_cost", settings.ordering_cost)
            * adjustment.ordering_cost_factor,
            holding_source=source,
            assumed_lot=no_ordering_cost | (source == "default"),
            longest_cover=np.full(len(skus), np.inf),
            csl=np.array([self.allocated[sku] for sku in skus])
            if self.allocated
            else value("csl", settings.csl),
            own_target=~np.isnan(value("csl")) & adjustment.overriding.isdisjoint(_TARGETS),
            lead=lead,
            lead_source=lead_source,
            order_every=order_every,
            review=np.nan_to_num(order_every, nan=1.0),
            closure=np.zeros((len(skus), 1)),
            moq=value("moq", 0.0),
            pack=np.where(pack > 0, pack, whole * 1.0),
            whole=whole,
            error_mean=value("error_mean", settings.error_mean),
            error_sd=value("error_sd", settings.error_sd),
            unit_cost=unit_cost,
            unconverted=np.isnan(unit_cost) & ~np.isnan(price),
            on_hand=own["on_hand"],
            current_reorder_point=own["reorder_point"],
            current_quantity=own["order_quantity"],
            description=own["description"],
            supplier=own["supplier"],
            abc=abc,
        )

    @property
    def _periods_in_a_day(self) -> float:
        return periods_in("days", self.calendar.days)

    def _order_every(self, days: Floats, settings: Settings) -> Floats:
        def periods(unit: str) -> float:
            return periods_in(unit, self.calendar.days, "time between orders")

        every = days if np.isnan(days).all() else days * periods("days")
        if settings.order_every:
            usual = parse_interval(settings.order_every)
            every = np.nan_to_num(every, nan=usual.mean * periods(usual.unit))
        return np.minimum(every, MAX_LEAD_PERIODS)

    def _in_one_currency(self) -> "ItemMaster":
        """The totals are in the prices' only currency, if it has no rate, or in that of rate 1."""
        skus = np.array(list(self.by_sku.rows), dtype=object)
        layers = self._own_and_suppliers(skus)
        code, rate = self.exchange(layers)
        priced = ~np.isnan(first_known(*(layer["unit_cost"] for layer in layers)))
        master = self
        if len(set(code[priced])) == 1 and np.isnan(rate[priced]).all():
            sole = code[priced][0]
            note = f"Every price in the item table is in {sole}, so all amounts are taken to be."
            master = replace(self, currency=sole, notes=(*self.notes, note))
        elif self.currency == SETTINGS["currency"].default and (par := self._at_par(layers)):
            note = f"The rate of {par} in the item table is 1, so all amounts are in {par}."
            master = replace(self, currency=par, notes=(*self.notes, note))
        return replace(master, fingerprint=master.fingerprint + master.currency)

    def _at_par(self, layers: tuple[Columns, ...]) -> str:
        """The one currency whose rate is 1, unless the present one may be the planner's own."""
        code, rate = replace(self, currency="").exchange(layers)
        at_par = set(code[rate == 1]) - {""}
        present = rate[code == currency_code(self.currency)]
        if len(at_par) != 1 or (present == 1).any() or np.isnan(present).any():
            return ""
        return str(at_par.pop())

    def _own_and_suppliers(self, skus: Texts) -> tuple[Columns, Columns]:
        own = self.by_sku.look_up(skus)
        if self.receipts:
            last = np.array([self.receipts.supplier_of.get(sku, "") for sku in skus], dtype=object)
            own["supplier"] = np.where(own["supplier"] != "", own["supplier"], last)
        return own, self.by_supplier.look_up(own["supplier"])

    def _holding_costs(
        self,
        layers: tuple[Columns, ...],
        unit_cost: Floats,
        settings: Settings,
        win: frozenset[str],
    ) -> tuple[Floats, Texts]:
        priced = np.where(unit_cost > 0, unit_cost, np.nan)
        choices = [np.full(len(priced), np.nan)]
        for layer in layers if win.isdisjoint({"holding_cost", "holding_rate"}) else ():
            choices += [layer["holding_cost"], layer["holding_rate"] * priced]
        if settings.holding_rate and ("holding_rate" in win or "holding_cost" not in win):
            choices.append(settings.holding_rate / _per_year(self.calendar) * priced)
        stated, usual = first_known(*choices), choices[0]
        assumed = "holding_cost" in settings.assumed_costs
        if assumed and settings.assume_holding_rate and self.calendar.per_year:
            usual = USUAL_HOLDING_RATE / self.calendar.per_year * priced
        cases = [~np.isnan(stated) | (not assumed), ~np.isnan(usual)]
        source = np.select(cases, ["given", "usual rate"], "default").astype(object)
        return first_known(stated, usual, np.full(len(priced), settings.holding_cost)), source


def _per_year(calendar: Calendar) -> float:
    if calendar.per_year is None:
        raise InputError(
            "A holding cost is given by the year, but the demand's periods are plain numbers. Say "
            "how long a period is (--period), or give the holding cost for one period."
        )
    return calendar.per_year


def _per_period(items: pd.DataFrame, calendar: Calendar) -> tuple[pd.DataFrame, tuple[str, ...]]:
    items = items.copy()
    if items[["holding_rate", "yearly_holding_cost"]].notna().any(axis=None):
        items["holding_rate"] /= _per_year(calendar)
        yearly = items["yearly_holding_cost"] / _per_year(calendar)
        items["holding_cost"] = items["holding_cost"].fillna(yearly)
    columns = ["lead_time", "lead_time_sd"]
    timed = items[columns].notna().any(axis=1)
    units = items["lead_time_unit"].where(timed, "periods")
    factors = {unit: periods_in(unit, calendar.days) for unit in units.unique()}
    items[columns] = items[columns].mul(units.map(factors).astype(float), axis=0)
    too_long = (items[columns] > MAX_LEAD_PERIODS).any(axis=1)
    items.loc[too_long, columns] = np.nan
    notes = tuple(
        f"Item table, {row.sku or row.supplier or row.abc}: the lead time is over the limit of "
        f"{MAX_LEAD_PERIODS} periods and is not used. Check its value and unit."
        for row in items[too_long].head(20).itertuples()
    )
    return items, notes
