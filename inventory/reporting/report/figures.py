"""A report's charts as Plotly figures, for the web page and the dashboard's preview."""

import plotly.graph_objects as go

from inventory.reporting import style, text
from inventory.reporting.report.content import Bars, Chart, Curves, printable


def figure_of(content: Chart) -> go.Figure:
    return _bars(content) if isinstance(content, Bars) else _curves(content)


def _plain(words: str) -> str:
    return text.escape_plotly(printable(words))


def _bars(content: Bars) -> go.Figure:
    # By position, since Plotly would merge two categories that are shortened to one name.
    places, names = list(range(len(content.categories))), list(map(_plain, content.categories))
    figure, several = go.Figure(), len(content.series) > 1
    for series in content.series:
        amounts = [_plain(content.format.show(value)) for value in series.values]
        colour = series.colours if len(set(series.colours)) > 1 else series.colours[0]
        figure.add_bar(
            x=list(series.values),
            y=places,
            orientation="h",
            name=series.name,
            marker={"color": colour, "pattern": style.hatching(series.pattern)},
            text=amounts,
            textposition="outside",
            constraintext="none",
            cliponaxis=False,
            hovertext=[f"{name}: {amount}" for name, amount in zip(names, amounts, strict=True)],
            hoverinfo="text+name" if several else "text",
        )
    top = 32 if several else 4
    margin = {"l": 8, "r": 40, "t": top, "b": 4}
    height = top + 8 + len(places) * (46 if several else 34)
    style.layout(figure, height=height, showlegend=several, margin=margin, bargap=0.25)
    figure.update_xaxes(
        visible=False, range=content.value_range(1.2 if content.below_zero else 0.3)
    )
    return figure.update_yaxes(
        tickvals=places,
        ticktext=names,
        range=[len(places) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
        ticklabelstandoff=6,
    )


def _curves(content: Curves) -> go.Figure:
    figure = go.Figure()
    for curve in content.curves:
        look = style.line(curve.policy)
        look.update(name=curve.name, legendgroup=curve.name)
        look["marker"]["size"] = curve.marker_size + 2
        figure.add_scatter(
            x=list(curve.service),
            y=list(curve.cost),
            mode="lines+markers" if curve.is_line else "markers",
            cliponaxis=False,
            hovertext=[
                f"{text.share(service)} for {_plain(content.format.show(cost))}"
                for service, cost in zip(curve.service, curve.cost, strict=True)
            ],
            hoverinfo="text+name",
            **look,
        )
    low, high, step = content.service_range
    margin = {"l": 8, "r": 24, "t": 36, "b": 8}
    style.layout(figure, x=content.x_title, height=400, margin=margin)
    currency = content.format.currency
    figure.update_yaxes(tickprefix=_plain(currency) + " " * currency[-1:].isalpha())
    return figure.update_xaxes(range=[low, high], dtick=step, tickformat=".0%")
