"""The curve of stock against fill rate, with one target for all and with service by SKU."""

import pandas as pd
import plotly.graph_objects as go

from inventory.analysis.allocation.answer import AllocationAnswer
from inventory.analysis.allocation.trials import Trial
from inventory.reporting import allocation_findings as words
from inventory.reporting import style, text
from inventory.reporting.text import escape_plotly

_LINES = {
    "uniform": ("One target for all", "Target", style.DYNAMIC.colour, "dash", "square"),
    "allocated": ("Service by SKU", "Goal", style.GOOD, "solid", "circle"),
}


def stock_for_fill_rate(
    answer: AllocationAnswer, curve: pd.DataFrame, today: Trial | None
) -> go.Figure:
    """Each allocated point carries its goal as `customdata`."""
    figure = go.Figure()
    for kind, (name, aim, colour, dash, symbol) in _LINES.items():
        points = curve[curve["kind"] == kind]
        hover = [
            escape_plotly(
                f"{aim} {text.target(row['aim'])}: a fill rate of {text.share(row['fill_rate'])} "
                f"with {words.stock(answer, row['stock'])}"
            )
            for row in points.to_dict("records")
        ]
        figure.add_scatter(
            x=points["fill_rate"].tolist(),
            y=points["stock"].tolist(),
            customdata=points["aim"].tolist() if kind == "allocated" else None,
            name=name,
            mode="lines+markers",
            line={"color": colour, "dash": dash, "width": 2.5},
            marker={"symbol": symbol, "size": 9 if kind == "allocated" else 6},
            hovertext=hover,
            hoverinfo="text",
        )
    marks = {
        "Today's settings": (today and today.point, style.DYNAMIC.colour, "diamond", 14),
        "Your ERP's levels": (today and today.current, style.CURRENT.colour, "x", 12),
        "Chosen": (answer.allocated, style.SERIES[1], "star", 18),
    }
    for name, (point, colour, symbol, size) in marks.items():
        if point:
            figure.add_scatter(
                x=[point.fill_rate],
                y=[point.stock],
                name=name,
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": size},
                hoverinfo="skip",
            )
    figure.update_traces(unselected_marker_opacity=1)
    unit = escape_plotly(answer.settings.currency) if answer.allocation.by_value else "units"
    y = f"Mean {words.stock_label(answer).lower()}" + (f" ({unit})" if unit else "")
    style.layout(figure, x=f"{words.fill_rate_label(answer)} achieved", y=y)
    return figure.update_xaxes(tickformat=".1~%").update_yaxes(rangemode="tozero")
