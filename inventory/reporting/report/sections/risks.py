"""The SKUs on which the dynamic policy does badly, and reasons to doubt the figures."""

import pandas as pd

from inventory.analysis.compare.comparison import Comparison
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, lineup, text
from inventory.reporting.report.content import SHARE, Format, Section, Table
from inventory.reporting.report.sections.scale import Scale, described
from inventory.reporting.report.sections.target import Attainment

_LISTED = 8
_BY_SKU = " By SKU, each policy is as it is set, so service may differ."
_DASH = " A dash means nothing to measure: no stock-out, and no finished order cycle."


def risks(result: Comparison, undated_forecasts: bool) -> Section:
    rival = result.main_rival
    scale, attained, skus = Scale(result), Attainment.of(result), _paired(result, rival)
    name = lineup.word(rival)
    dearer = skus["saving"] < -findings.TIE * skus["rival_cost"]
    gain = skus[f"own_{attained.measure}"] - skus[f"rival_{attained.measure}"]
    # Without a service level on one side, the fill rate decides whether service improved.
    gain = gain.fillna(skus["own_fill_rate"] - skus["rival_fill_rate"])
    losers = skus[dearer & ~(gain > 1e-9)].sort_values("saving", kind="stable")
    if len(losers):
        which = f"{len(losers):,} of {len(skus):,} SKUs" if len(skus) > 1 else "the only SKU"
        finding = f"costs more than {name} for no better service on {which}"
        if not result.costs_are_assumed:
            finding += f", by {scale.say_cost(-losers['saving'].sum())}"
        table = _sku_table(scale, attained, "Where dynamic loses most", losers, rival)
    else:
        finding = f"costs more than {name} only where it gives better service"
        if not dearer.any():
            finding = f"costs no more than {name} on any SKU"
        lowest = skus.sort_values(f"own_{attained.measure}", kind="stable")
        title = f"Where dynamic's {attained.name} is lowest"
        table = _sku_table(scale, attained, title, lowest, rival)
    if attained.shortfall:
        finding = f"misses its target by {text.points(attained.shortfall)}, and {finding}"
    points = [attained.sentence * (not attained.shortfall), findings.service_in_depth(result)]
    points += _caveats(result, undated_forecasts)
    if bought := int(dearer.sum()) - len(losers):
        which = text.count(bought, "other SKU" if len(losers) else "SKU")
        points.append(f"On {which} dynamic costs more, but serves better.")
    dashes = any(str(cell) == text.UNKNOWN for row in table.rows for cell in row[1:])
    return Section(
        "Risks",
        scale.marked(f"dynamic {finding}"),
        tuple(filter(None, points)),
        table=table,
        footnote=scale.footnote + _BY_SKU + _DASH * dashes,
    )


def _paired(result: Comparison, rival: Policy) -> pd.DataFrame:
    """`by_sku`, with dynamic's measures as own_*, the rival's as rival_*, and the saving on it."""
    sides = {
        f"{side}_{measure}": result.by_sku[lineup.column(policy, measure)]
        for side, policy in (("own", DYNAMIC), ("rival", rival))
        for measure in ("cost", "csl", "fill_rate", "on_hand")
    }
    return result.by_sku.assign(**sides, saving=sides["rival_cost"] - sides["own_cost"])


def _sku_table(
    scale: Scale, attained: Attainment, title: str, skus: pd.DataFrame, rival: Policy
) -> Table:
    listed, measure = skus.head(_LISTED), attained.measure
    money = scale.money(scale.factor * listed["saving"].abs().max())._replace(signed=True)
    units = Format("number", int(listed["own_on_hand"].max() < 100), signed=True)
    word = "service" if measure == "csl" else "fill rate"
    rows = tuple(
        (
            described(row["sku"], row["description"]),
            money(-scale.factor * row["saving"]),
            units(row["own_on_hand"] - row["rival_on_hand"]),
            SHARE(row[f"own_{measure}"]),
            SHARE(row[f"rival_{measure}"]),
        )
        for row in listed.to_dict("records")
    )
    served = (f"{policy.label} {word}" for policy in (DYNAMIC, rival))
    header = ("SKU", scale.cost_name, "Stock, units", *served)
    return Table(f"{title}; cost and stock are dynamic minus {lineup.word(rival)}", header, rows)


def _caveats(result: Comparison, undated_forecasts: bool) -> list[str]:
    caveats, per_year = [result.too_few_cycles], result.calendar.per_year
    equal = result.against[result.fair_rival.name]
    if result.settings.show_evidence and equal.saving is not None and equal.low is None:
        caveats.append("There is too little here to say how far the saving could be chance.")
    if undated_forecasts:
        caveats.append(
            "The file's forecasts count as known from the start. If they were revised later, the "
            "replay flatters dynamic."
        )
    if per_year and result.periods - result.history < int(per_year):
        caveats.append("The replay is shorter than a year, so yearly figures miss some seasons.")
    if thin := int((result.by_sku["thin_evidence"] != "").sum()):
        caveats.append(f"The history is thin for {text.count(thin, 'SKU')}: short, new or sparse.")
    if result.left_out:
        caveats.append(f"The figures leave out {text.count(len(result.left_out), 'SKU')}.")
    return caveats
