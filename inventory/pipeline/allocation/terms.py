"""What the allocation must know of each SKU: its price, its weight and the limits on its target."""

from dataclasses import dataclass

import numpy as np

from inventory.arrays import Flags, Floats, Texts
from inventory.pipeline.config import RunConfig
from inventory.pipeline.item_layers import first_known
from inventory.policies.parameters import ItemParameters


@dataclass(frozen=True, eq=False)
class AllocationTerms:
    """Arrays by SKU."""

    price: Floats  # at which its stock counts: 0 without a unit cost, 1 where no SKU has one
    weight: Floats  # of a unit in the fill rate
    floor: Floats  # the lowest target that it may get; 0 for none
    kept: Floats  # a target that the allocation leaves alone, else NaN
    unpriced: Flags
    unweighted: Flags  # it has a unit cost, but no margin to weigh it by

    @classmethod
    def of(
        cls, skus: Texts, params: ItemParameters, config: RunConfig, by_value: bool
    ) -> "AllocationTerms":
        settings, layers = config.settings, config.items.layers(skus, params.abc)

        def value(name: str) -> Floats:
            return first_known(*(layer[name] for layer in layers))

        cost = np.where(params.unit_cost > 0, params.unit_cost, np.nan)
        price = cost if by_value else np.ones(len(skus))
        weight = {
            "units": np.ones(len(skus)),
            "value": cost,
            "margin": np.maximum(value("selling_price") - cost, 0.0),
        }[settings.weight_by]
        floor = first_known(value("min_csl"), np.full(len(skus), settings.min_csl or 0.0))
        marked = np.select(
            [layer["critical"] != "" for layer in layers],
            [layer["critical"] == "yes" for layer in layers],
            False,
        )
        floor = np.where(marked, np.maximum(floor, settings.critical_csl), floor)
        unpriced, unweighted = np.isnan(price), np.isnan(weight) & ~np.isnan(price)
        kept = np.where(unpriced | unweighted, np.maximum(params.csl, floor), np.nan)
        return cls(
            np.nan_to_num(price),
            np.nan_to_num(weight),
            floor,
            np.where(params.own_target, params.csl, kept),
            unpriced,
            unweighted,
        )

    def within_limits(self, targets: Floats) -> Floats:
        """SKU x target: what each SKU gets when it is offered each of `targets`."""
        kept = self.kept[:, None]
        return np.where(np.isnan(kept), np.maximum(targets, self.floor[:, None]), kept)
