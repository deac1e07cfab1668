"""Text, panels and tables on a slide."""

from collections.abc import Sequence
from typing import Any

from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from inventory.reporting.report import fit
from inventory.reporting.report.content import Table, printable
from inventory.reporting.report.slides import theme
from inventory.reporting.report.slides.theme import Box, rgb

_NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_PADDING = 6
_SMALLEST_UNBROKEN = 9  # rather than go below this size, a table's headings take two lines
_SMALLEST_POINT = 11


def write(paragraph: Any, words: str, size: float, colour: str = "", bold: bool = False) -> None:
    run = paragraph.add_run()
    run.text, run.font.size = printable(words), Pt(size)
    if bold:
        run.font.bold = True
    if colour:
        run.font.color.rgb = rgb(colour)


def add_text(
    slide: Any, box: Box, words: str, size: int, colour: str = theme.INK, bold: bool = False
) -> None:
    frame = slide.shapes.add_textbox(*box.emu).text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    size = fit.largest_size(words, size, box.width, box.height, bold)
    write(frame.paragraphs[0], words, size, colour, bold)


def add_panel(slide: Any, box: Box, colour: str) -> None:
    """A plain rectangle behind everything else."""
    shape = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu)
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour)
    shape.line.fill.background()
    shape.element.remove(shape.element.find(qn("p:style")))
    shape.element.getparent().insert(2, shape.element)


def fill_points(holder: Any, box: Box, points: Sequence[str], largest: int) -> None:
    """Points that do not fit at a readable size are left to the speaker's notes."""

    def fits(shown: Sequence[str], size: int) -> bool:
        room = (box.width - theme.BULLET_INDENT) / (fit.STAND_IN if size > _SMALLEST_POINT else 1)
        return sum(fit.height(p, size, room) + 0.8 * size for p in shown) <= box.height + 0.8 * size

    shown = list(points)
    while len(shown) > 1 and not fits(shown, _SMALLEST_POINT):
        shown.pop()
    size = next((s for s in range(largest, _SMALLEST_POINT, -1) if fits(shown, s)), _SMALLEST_POINT)
    box.place(holder)
    frame = holder.text_frame
    for at, point in enumerate(shown):
        paragraph = frame.add_paragraph() if at else frame.paragraphs[0]
        paragraph.space_before = Pt(0.8 * size if at else 0)
        write(paragraph, point, size)


def add_table(slide: Any, box: Box, table: Table, largest: int = 13) -> None:
    rows = [table.header, *([printable(str(cell)) for cell in row] for row in table.rows)]
    row_height = min(box.height / len(rows), 36)
    size, widths = _columns(rows, box.width, largest if row_height >= 30 else 12)
    if size < _SMALLEST_UNBROKEN:
        halves = [max(heading.split(", "), key=len) + "," for heading in table.header]
        size, widths = _columns([halves, *rows[1:]], box.width, _SMALLEST_UNBROKEN)
    box = box._replace(height=row_height * len(rows))
    shape = slide.shapes.add_table(len(rows), len(widths), *box.emu)
    shape.name, grid = table.title or "Table", shape.table
    grid.horz_banding = False
    shape.element.xpath(".//a:tableStyleId")[0].text = _NO_TABLE_STYLE
    for column, width in enumerate(widths):
        grid.columns[column].width = Pt(width)
        align = PP_ALIGN.RIGHT if table.is_numeric(column) else PP_ALIGN.LEFT
        for at, row in enumerate(rows):
            cell = grid.cell(at, column)
            cell.margin_left = cell.margin_right = Pt(_PADDING)
            cell.margin_top = cell.margin_bottom = 0
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = align
            write(paragraph, row[column], size, "" if at else theme.NAVY, bold=at == 0)
            _underline(cell, *((theme.RULE, 0.5) if at else (theme.NAVY, 1.25)))


def _columns(rows: Sequence[Sequence[str]], room: float, largest: int) -> tuple[int, list[float]]:
    """The largest font at which every row keeps to one line, and the columns' widths."""
    for size in range(largest, 5, -1):
        needed = [
            2 * _PADDING + 2 + max(fit.width(cell, size, at == 0) for at, cell in enumerate(column))
            for column in zip(*rows, strict=True)
        ]
        if sum(needed) * (fit.STAND_IN if size > _SMALLEST_POINT else 1) <= room:
            break
    return size, [width * room / sum(needed) for width in needed]


def _underline(cell: Any, colour: str, weight: float) -> None:
    fill = f'<a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill>'
    line = parse_xml(f'<a:lnB {nsdecls("a")} w="{Pt(weight)}">{fill}</a:lnB>')
    cell._tc.get_or_add_tcPr().append(line)
