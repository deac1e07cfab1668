"""The report as one web page that holds everything it needs."""

import json
import math
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from inventory.reporting import style
from inventory.reporting.report import listings
from inventory.reporting.report.content import Chart, Report, printable
from inventory.reporting.report.figures import figure_of

_LEFT_OUT_SHOWN = 200


def write_page(report: Report) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(str(value)),
    )
    # `tojson` escapes <, > and &, so that no text can close the script that holds it.
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    own = files(__package__) / "templates"
    page = environment.get_template("report.html").render(
        report=report,
        plot=_plot,
        skus=_sku_data(report),
        own_targets=listings.OWN_TARGETS,
        left_out_shown=_LEFT_OUT_SHOWN,
        plotly=Markup(get_plotlyjs()),
        css=Markup((own / "report.css").read_text("utf-8")),
        script=Markup((own / "report.js").read_text("utf-8")),
    )
    return page.encode()


def _plot(chart: Chart) -> dict[str, Any]:
    font = {"family": "Arial, Helvetica, sans-serif", "size": 12, "color": style.INK}
    figure = figure_of(chart).update_layout(template="none", font=font)
    return json.loads(figure.to_json()) | {"config": style.PLOTLY_CONFIG}


def _sku_data(report: Report) -> dict[str, Any]:
    """By column. The page draws only the rows in view, so any number of SKUs stays quick."""
    listing, columns = listings.sku_listing(report, brief=True), []
    cells: list[Any]
    for heading, values in listing.table.items():
        format = listing.formats.get(str(heading))
        if format is None:
            cells = values.tolist()
        else:
            # Rounded here, as the other formats round, and not by the browser.
            scaled = (100 * values if format.kind == "share" else values).tolist()
            cells = [None if math.isnan(v) else round(v, format.decimals) for v in scaled]
        columns.append({"heading": heading, "format": format and format._asdict(), "cells": cells})
    return {"columns": columns}
