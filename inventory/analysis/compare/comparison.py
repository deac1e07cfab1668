"""Dynamic re-order points against their rivals, replayed on the later part of the history."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property, partial
from typing import Any

import pandas as pd

from inventory.analysis.compare.accuracy import forecast_accuracy
from inventory.analysis.compare.curves import cost_service_curves
from inventory.analysis.compare.detail import SkuDetail, sku_detail
from inventory.analysis.compare.equal_service import find_equal_service
from inventory.analysis.compare.evidence import EvidenceSums, too_few_cycles
from inventory.analysis.compare.summary import CostDifference, EqualService, Measures, Summary
from inventory.blocks import Blocks, LocalBlocks
from inventory.model.portfolio import LeftOut, Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.adjustment import UNCHANGED, Adjustment
from inventory.pipeline.allocation.attainment import Attained, attained, attainment_notes
from inventory.pipeline.allocation.stage import allocated
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import level_table
from inventory.pipeline.notes import write_notes
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.preparation import Preparation, prepare_locally
from inventory.pipeline.replaying import (
    ReplayedBlock,
    replay_block,
    replay_sums,
    rough_replications,
    sku_table,
)
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings


@dataclass(frozen=True, eq=False)
class Comparison(Summary):
    """The one result that the dashboard, the command line and the reports all show.

    Its tables are made on first use and then shared, so treat them as read-only.
    """

    config: RunConfig = field(repr=False)
    pooled: Pooled = field(repr=False)
    blocks: Blocks[ReplayedBlock] = field(repr=False)
    attained: Attained | None = None  # against the goal of service by SKU
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)

    @property
    def summary(self) -> Summary:
        """The portfolio figures alone, which take next to no memory."""
        return Summary(**{f.name: getattr(self, f.name) for f in fields(Summary)})

    @cached_property
    def by_sku(self) -> pd.DataFrame:
        return pd.concat(
            [sku_table(block, self.config) for block in self._local], ignore_index=True
        )

    @property
    def reorder_points(self) -> pd.DataFrame:
        """Columns: sku, period, policy, reorder_point, order_quantity and maybe order_up_to."""
        tables = [level_table(block.levels, self.config) for block in self._local]
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def demand_statistics(self) -> pd.DataFrame:
        """The paper's Table 1: how the SKUs' demand, over all periods, is spread."""
        demands = (pd.DataFrame(block.levels.prepared.screened.demand) for block in self._local)
        each = pd.concat(
            pd.DataFrame({"mean": d.mean(axis=1), "standard_deviation": d.std(axis=1)})
            for d in demands
        )
        each["coefficient_of_variation"] = each["standard_deviation"] / each["mean"]
        table = each.quantile([0, 0.25, 0.5, 0.75, 1]).reset_index(drop=True)
        table.insert(0, "statistic", ["Minimum", "25%", "Median", "75%", "Maximum"])
        return table

    def curves(self, progress: Progress = silent) -> pd.DataFrame:
        """Cost against service as each policy's target moves."""
        if "curves" not in self._tables:
            curves = cost_service_curves(self.blocks, self.config, self.pooled, self, progress)
            self._tables["curves"] = curves
        return self._tables["curves"]

    def forecast_accuracy(self, progress: Progress = silent) -> pd.DataFrame:
        """Error and bias of the file's forecasts and of the built-in one, as shares of demand."""
        if "accuracy" not in self._tables:
            self._tables["accuracy"] = forecast_accuracy(
                self.blocks, self.config, self.pooled, progress
            )
        return self._tables["accuracy"]

    def to_dict(self) -> dict[str, Any]:
        content = super().to_dict()
        if self.config.allocation and self.attained:
            replayed = {"fill_rate": self.attained.fill_rate, "stock": self.attained.stock}
            content["allocation"] = asdict(self.config.allocation) | replayed
        if self.scores_forecasts:
            accuracy = self.forecast_accuracy().dropna().set_index("forecast")
            content["forecast_accuracy"] = accuracy.to_dict("index")
        return content

    @property
    def scores_forecasts(self) -> bool:
        """Whether the result sets the file's forecasts beside the built-in one."""
        return self.settings.score_forecasts and self.pooled.has_forecasts

    def detail(self, sku: str) -> SkuDetail:
        """One SKU's paths, errors and the parts of its re-order point, worked out on demand."""
        return sku_detail(self._local, sku, self.config, self.pooled)

    @property
    def _local(self) -> Sequence[ReplayedBlock]:
        assert isinstance(self.blocks, LocalBlocks), "a cluster's tables stay on its workers"
        return self.blocks.items


def compare(
    portfolio: Portfolio,
    settings: Settings,
    supply: Supply | None = None,
    *,
    progress: Progress = silent,
    adjustment: Adjustment = UNCHANGED,
    equal_service: bool = True,
) -> Comparison:
    """Without `equal_service` its search, most of the work, is skipped."""
    config = RunConfig.for_replay(
        settings, portfolio.calendar, portfolio.periods, supply, adjustment
    )
    preparation = prepare_locally(portfolio, config, part_of(progress, 0, 0.3))
    rest = part_of(progress, 0.3, 1)
    return compare_prepared(
        preparation, config, portfolio.notes, portfolio.left_out, rest, equal_service
    )


def compare_prepared(
    preparation: Preparation,
    config: RunConfig,
    file_notes: tuple[str, ...],
    unread: tuple[LeftOut, ...],
    progress: Progress,
    equal_service: bool = True,
) -> Comparison:
    config = allocated(preparation, config, part_of(progress, 0, 0))
    step = partial(replay_block, config=config, pooled=preparation.pooled)
    blocks = preparation.blocks.map(step, part_of(progress, 0, 0.5, "Replaying the policies"))
    sums = blocks.total(partial(replay_sums, settings=config.settings))
    evidence = blocks.total(partial(EvidenceSums.of, config=config))
    policies = {name: Measures.of(totals) for name, totals in sums.policies.items()}
    rivals = [each for each in config.policies if each.curve_targets and each is not DYNAMIC]
    against = dict.fromkeys(
        (each.name for each in rivals), EqualService(policies[DYNAMIC.name].csl)
    )
    rough = rough_replications(config, preparation.skus)
    for at, rival in enumerate(rivals if equal_service else (), start=len(rivals)):
        part = part_of(progress, at / (2 * len(rivals)), (at + 1) / (2 * len(rivals)))
        against[rival.name] = find_equal_service(
            blocks, config, preparation.pooled, rival, policies, part, rough
        )
    unmatched = dict.fromkeys(equal.why_not for equal in against.values() if equal.why_not)
    dynamic, warning = policies[DYNAMIC.name], ""
    if config.settings.show_evidence:
        orders = dynamic.orders * config.decisions
        warning = too_few_cycles(orders, preparation.skus, config.settings.csl)
    kept_to = attained(blocks, config)
    doubts = tuple(filter(None, (*unmatched, warning)))
    return Comparison(
        settings=config.settings,
        calendar=config.calendar,
        history=config.history,
        periods=config.periods,
        skus=preparation.skus,
        left_out=unread + preparation.left_out,
        notes=file_notes
        + attainment_notes(kept_to, config)
        + write_notes(sums.remarks, config)
        + doubts,
        policies=policies,
        against=against,
        cost_difference=CostDifference.of(sums.difference),
        own_lead_times=evidence.own_lead_times,
        assumed_costs=evidence.assumed_costs(dynamic.cost),
        shortage_is_assumed=evidence.shortage_is_assumed(dynamic.cost),
        too_few_cycles=warning,
        config=config,
        pooled=preparation.pooled,
        blocks=blocks,
        attained=kept_to,
    )
