"""One SKU's demand, re-order points and forecast errors."""

import textwrap
from typing import Any

import numpy as np
import plotly.graph_objects as go

from inventory.analysis.compare.detail import ErrorFit, SkuDetail
from inventory.analysis.sku_plan import SkuPlan
from inventory.model.calendar import Calendar
from inventory.reporting import style, text
from inventory.reporting.charts.comparison import LEGEND
from inventory.reporting.charts.figure import laid_out
from inventory.reporting.parts import Breakdown

UNITS = ",.2~f"
_MOST_BARS = 90


def time_axis(calendar: Calendar) -> dict[str, Any]:
    """Arguments for an x axis that carries `Calendar.axis`."""
    if calendar.start is None:
        return {"type": "linear", "tickformat": "d", "title": {"text": calendar.unit.capitalize()}}
    formats = {"month": "%b %Y", "quarter": "Q%q %Y"}
    return {"type": "date", "hoverformat": formats.get(calendar.unit, "%-d %b %Y")}


def forecast_name(source: str) -> str:
    return {"file": "Your forecast", "builtin": "Built-in forecast"}.get(source, source)


def coming_forecast(now: SkuPlan, was: SkuPlan | None, calendar: Calendar) -> go.Figure:
    """`was` is the same SKU without the planner's changes, if it has any."""
    past = {"x": now.past["date"].tolist(), "y": now.past["demand"].tolist()}
    demand = go.Bar(name="Demand", marker_color=style.faded(style.DEMAND, 0.55), **past)
    lines = _before_and_after(now, was, "forecast", "Forecast", style.FORECAST)
    return _over_time([demand, *lines], calendar, f"Units a {calendar.unit}")


def coming_points(now: SkuPlan, was: SkuPlan | None, calendar: Calendar) -> go.Figure:
    lines = _before_and_after(now, was, "reorder_point", "Re-order point", style.DYNAMIC.colour)
    return _over_time(lines, calendar, "Units", showlegend=True)


def _before_and_after(
    now: SkuPlan, was: SkuPlan | None, column: str, name: str, colour: str
) -> list[go.Scatter]:
    def line(sku: SkuPlan, name: str, **look: Any) -> go.Scatter:
        known = sku.coming.dropna(subset=column)
        x, y = known["date"].tolist(), known[column].tolist()
        return go.Scatter(x=x, y=y, name=name, mode="lines+markers", marker_size=5, line=look)

    lines = [line(was, "Without your changes", color=style.DEMAND, dash="dot")] if was else []
    return [*lines, line(now, name, color=colour, width=2.5)]


def demand_and_forecast(detail: SkuDetail, calendar: Calendar, forecaster: str) -> go.Figure:
    table, dates = detail.demand, detail.demand["date"].tolist()
    demand = {"x": dates, "y": table["demand"].tolist(), "name": "Demand"}
    faint, steps = (
        style.faded(style.DEMAND, 0.4),
        {"color": style.DEMAND, "width": 1, "shape": "hvh"},
    )
    traces = [
        go.Bar(marker_color=style.faded(style.DEMAND, 0.55), **demand)
        if len(table) <= _MOST_BARS
        else go.Scatter(mode="lines", fill="tozeroy", fillcolor=faint, line=steps, **demand)
    ]
    source = detail.attributes["forecast_source"]
    lines = [("forecast", source, {"color": style.FORECAST, "width": 2.5})]
    if source == "file":
        lines.append(
            ("builtin", forecaster, {"color": style.SERIES[1], "width": 1.5, "dash": "dot"})
        )
    for column, name, line in lines:
        values = table[column].tolist()
        traces.append(
            go.Scatter(x=dates, y=values, mode="lines", name=forecast_name(name), line=line)
        )
    if len(empty := table["date"][table["out_of_stock"]].tolist()):
        marker = {"color": style.BAD, "symbol": "x", "size": 9}
        flags = {"name": "Out of stock", "hovertemplate": "Not counted as demand"}
        traces.append(
            go.Scatter(x=empty, y=[0] * len(empty), mode="markers", marker=marker, **flags)
        )
    replay = {
        "x0": detail.parts["date"].iloc[0],
        "x1": dates[-1],
        "y0": 0,
        "y1": 1,
        "yref": "paper",
    }
    label = {"text": "Replayed", "textposition": "top left", "font": {"size": 12}}
    shade = {"fillcolor": style.faded(style.DEMAND, 0.1), "line": {"width": 0}, "layer": "below"}
    shape = {"type": "rect", "label": label, **replay, **shade}
    return _over_time(traces, calendar, f"Units a {calendar.unit}", shapes=[shape])


def reorder_points(detail: SkuDetail, calendar: Calendar) -> go.Figure:
    traces = []
    for name, levels in detail.levels.groupby("policy", sort=False):
        reviews = levels.dropna(subset="reorder_point")
        dates, points = reviews["date"].tolist(), reviews["reorder_point"]
        mode = "lines+markers" if len(reviews) < max(len(levels), 3) else "lines"
        traces.append(go.Scatter(x=dates, y=points.tolist(), mode=mode, **style.line(str(name))))
        if "order_up_to" in reviews and (reviews["order_up_to"] > points).any():
            look = style.line(str(name), width=1, dash="dot") | {"name": "Order up to"}
            traces.append(go.Scatter(x=dates, y=reviews["order_up_to"].tolist(), mode=mode, **look))
    return _over_time(traces, calendar, "Units")


def parts_waterfall(parts: Breakdown) -> go.Figure:
    names = [*parts.table["part"], "Re-order point"]
    steps = go.Waterfall(
        x=["<br>".join(textwrap.wrap(name, 10)) for name in names],
        y=[*parts.table["units"], parts.total],
        measure=["relative"] * len(parts.table) + ["total"],
        text=parts.figures(),
        textposition="outside",
        cliponaxis=False,
        increasing_marker_color=style.FORECAST,
        decreasing_marker_color=style.SERIES[2],
        totals_marker_color=style.DYNAMIC.colour,
        connector_line={"color": style.DEMAND, "width": 1},
        hoverinfo="skip",
    )
    return laid_out([steps], y="Units", height=380, xaxis={"tickangle": 0})


def errors_against_fit(fit: ErrorFit, calendar: Calendar) -> go.Figure:
    """The curve is scaled to the bars, so that both read as a number of past errors."""
    low, high = (fit.errors.min(), fit.errors.max()) if len(fit.errors) else (0.0, 0.0)
    room = max(fit.deviation - (high - low), 0.0) / 2  # errors may be all alike, or absent
    bins = int(np.clip(1.5 * len(fit.errors) ** 0.5, 5, 30))
    counts, edges = np.histogram(fit.errors, bins, (low - room, high + room))
    width = float(edges[1] - edges[0])
    ranges = zip(map(text.number, edges), map(text.number, edges[1:]), counts, strict=False)
    traces = [
        go.Bar(
            x=(edges[:-1] + width / 2).tolist(),
            y=counts.tolist(),
            width=0.94 * width,
            name="Past errors",
            marker_color=style.faded(style.DEMAND, 0.55),
            hovertext=[f"{count} from {low} to {high}" for low, high, count in ranges],
            hoverinfo="text",
        ),
        go.Scatter(
            x=fit.curve["error"].tolist(),
            y=(fit.curve["density"] * width * max(len(fit.errors), 1)).tolist(),
            mode="lines",
            name="Model in use",
            fill="tozeroy",
            fillcolor=style.faded(style.DYNAMIC.colour, 0.1),
            line={"color": style.DYNAMIC.colour, "width": 2.5},
            hoverinfo="skip",
        ),
    ]
    x = f"Demand minus forecast over {text.count(fit.length, calendar.unit)}, in units"
    axis = {"zeroline": True, "separatethousands": True}
    return laid_out(traces, x=x, y="How often", xaxis=axis)


def _over_time(traces: list[Any], calendar: Calendar, y: str, **more: Any) -> go.Figure:
    return laid_out(
        traces,
        y=y,
        height=300,
        legend=LEGEND,
        hovermode="x unified",
        xaxis=time_axis(calendar),
        yaxis={"rangemode": "tozero", "hoverformat": UNITS},
        **more,
    )
