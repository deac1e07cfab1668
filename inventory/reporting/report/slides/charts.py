"""Native charts, each with its data in a workbook that "Edit Data" opens."""

import io
from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE, MSO_PATTERN
from pptx.util import Pt

from inventory.reporting import style
from inventory.reporting.report.content import Bars, Chart, Curve, Curves, printable
from inventory.reporting.report.slides import theme
from inventory.reporting.report.slides.shapes import write
from inventory.reporting.report.slides.theme import Box, rgb
from inventory.reporting.sheets import Book, write_text

_MARKERS = {
    "circle": XL_MARKER_STYLE.CIRCLE,
    "square": XL_MARKER_STYLE.SQUARE,
    "diamond": XL_MARKER_STYLE.DIAMOND,
    "triangle-up": XL_MARKER_STYLE.TRIANGLE,
    "x": XL_MARKER_STYLE.X,
    "star": XL_MARKER_STYLE.STAR,
}
_DASHES = {
    "solid": MSO_LINE.SOLID,
    "dash": MSO_LINE.DASH,
    "dot": MSO_LINE.ROUND_DOT,
    "dashdot": MSO_LINE.DASH_DOT,
    "longdash": MSO_LINE.LONG_DASH,
    "longdashdot": MSO_LINE.LONG_DASH_DOT,
}
_PATTERNS = {
    "/": MSO_PATTERN.LIGHT_UPWARD_DIAGONAL,
    ".": MSO_PATTERN.PERCENT_10,
    "\\": MSO_PATTERN.LIGHT_DOWNWARD_DIAGONAL,
    "x": MSO_PATTERN.OUTLINED_DIAMOND,
    "-": MSO_PATTERN.LIGHT_HORIZONTAL,
    "|": MSO_PATTERN.LIGHT_VERTICAL,
    "+": MSO_PATTERN.SMALL_GRID,
}


class _TextCategories(CategoryChartData):
    """The library's own workbook would make a formula of a SKU called "=1+1"."""

    @property
    def xlsx_blob(self) -> bytes:
        target = io.BytesIO()
        with Book(target) as book:
            sheet = book.workbook.add_worksheet("Sheet1")
            sheet.set_column(0, len(self), 24)
            for row, category in enumerate(self.categories, 1):
                write_text(sheet, row, 0, category.label, book.format(num_format="@"))
            for column, series in enumerate(self, 1):
                write_text(sheet, 0, column, series.name)
                sheet.write_column(1, column, series.values)
        return target.getvalue()


def add_chart(slide: Any, box: Box, content: Chart) -> None:
    shape = (
        _bars(slide, box, content) if isinstance(content, Bars) else _curves(slide, box, content)
    )
    shape.name = content.title
    shape.element.xpath(".//p:cNvPr")[0].set("descr", f"Chart: {content.title}")
    chart = shape.chart
    chart.has_title = False
    chart.font.size, chart.font.color.rgb = Pt(11), rgb(theme.INK)
    chart.has_legend = len(chart.plots[0].series) > 1
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    chart.category_axis.format.line.color.rgb = rgb(theme.RULE)
    chart.category_axis.major_tick_mark = chart.value_axis.major_tick_mark = XL_TICK_MARK.NONE


def _bars(slide: Any, box: Box, content: Bars) -> Any:
    data = _TextCategories()
    data.categories = map(printable, content.categories)
    for series in content.series:
        data.add_series(series.name, series.values)
    # A few bars must not grow into slabs.
    tallest = 50 + len(content.categories) * (16 + 30 * len(content.series))
    box = box._replace(height=min(box.height, tallest))
    shape = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *box.emu, data)
    plot, values, names = shape.chart.plots[0], shape.chart.value_axis, shape.chart.category_axis
    plot.gap_width, plot.overlap, plot.vary_by_categories = 45, -5, False
    names.reverse_order, names.tick_label_position = True, XL_TICK_LABEL_POSITION.LOW
    values.visible = values.has_major_gridlines = False
    room = 0.2 if box.width >= 400 else 1.2 if content.below_zero else 0.5
    values.minimum_scale, values.maximum_scale = content.value_range(room)
    for drawn, series in zip(plot.series, content.series, strict=True):
        drawn.invert_if_negative = False
        _fill(drawn.format.fill, series.colours[0], series.pattern)
        for at, colour in enumerate(series.colours):
            if colour != series.colours[0]:
                _fill(drawn.points[at].format.fill, colour, series.pattern)
        labels = drawn.data_labels
        labels.show_value, labels.position = True, XL_LABEL_POSITION.OUTSIDE_END
        labels.number_format, labels.font.size = content.format.code, Pt(11)
    for body in shape.chart._chartSpace.xpath(".//c:dLbls//a:bodyPr"):
        body.set("wrap", "none")
    for point in shape.chart._chartSpace.xpath(".//c:dPt"):
        # PowerPoint draws a negative bar white unless the point itself says otherwise.
        point.insert(1, point.makeelement(point.tag.replace("dPt", "invertIfNegative"), val="0"))
    return shape


def _fill(fill: Any, colour: str, pattern: str = "") -> None:
    if pattern:
        fill.patterned()
        fill.pattern = _PATTERNS[pattern]
        fill.fore_color.rgb, fill.back_color.rgb = rgb(theme.WHITE), rgb(colour)
    else:
        fill.solid()
        fill.fore_color.rgb = rgb(colour)


def _curves(slide: Any, box: Box, content: Curves) -> Any:
    # LibreOffice drops a series that is followed by a longer one.
    data, curves = XyChartData(), sorted(content.curves, key=lambda curve: -len(curve.cost))
    for curve in curves:
        series = data.add_series(curve.name)
        for point in zip(curve.service, curve.cost, strict=True):
            series.add_data_point(*point)
    shape = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *box.emu, data)
    across, up = shape.chart.category_axis, shape.chart.value_axis
    across.minimum_scale, across.maximum_scale, across.major_unit = content.service_range
    across.tick_labels.number_format, across.has_major_gridlines = "0%", False
    write(across.axis_title.text_frame.paragraphs[0], content.x_title, 11, theme.MUTED)
    across.axis_title.text_frame.paragraphs[0].runs[0].font.bold = False
    up.tick_labels.number_format, up.minimum_scale = content.format.code, content.cost_floor
    up.major_gridlines.format.line.color.rgb = rgb(theme.RULE)
    up.major_gridlines.format.line.width = Pt(0.5)
    up.format.line.fill.background()
    for drawn, curve in zip(shape.chart.plots[0].series, curves, strict=True):
        _style_curve(drawn, curve)
    return shape


def _style_curve(drawn: Any, curve: Curve) -> None:
    look, line, marker = style.look_of(curve.policy), drawn.format.line, drawn.marker
    if curve.is_line:
        line.color.rgb, line.width = rgb(look.colour), Pt(2.25)
        line.dash_style = _DASHES[look.dash]
    else:
        line.fill.background()
    marker.style, marker.size = _MARKERS[look.marker], curve.marker_size
    marker.format.line.color.rgb = rgb(look.colour)
    _fill(marker.format.fill, look.colour)
