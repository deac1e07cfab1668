"""The report as PowerPoint slides: one for each section."""

import copy
import io
from datetime import datetime, time
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from inventory.reporting import style, text
from inventory.reporting.report import fit
from inventory.reporting.report.content import Report, Section, printable
from inventory.reporting.report.slides import theme
from inventory.reporting.report.slides.charts import add_chart
from inventory.reporting.report.slides.shapes import (
    add_panel,
    add_table,
    add_text,
    fill_points,
    write,
)
from inventory.reporting.report.slides.theme import BODY, INNER, MARGIN, Box

_SIDE, _GAP, _CAPTION, _ROW = 250, 24, 22, 23
_FOOTNOTE = Box(MARGIN, 486, INNER, 23)


def write_slides(report: Report) -> bytes:
    deck = theme.new_deck()
    layout = deck.slide_layouts.get_by_name("Title and Content")
    for at, section in enumerate(report.sections):
        slide = deck.slides.add_slide(layout)
        if at == 0:
            _opening(slide, section, report)
        else:
            _finding(slide, section)
        add_text(slide, _FOOTNOTE, section.footnote, 9, theme.MUTED)
        _footer(slide, report)
        notes = list(section.points)
        if section is report.sections[-1]:
            notes += [
                "",
                *(f"{name}: {value}" for name, value in report.settings),
                "",
                *report.notes,
            ]
        slide.notes_slide.notes_text_frame.text = "\n".join(map(printable, notes))
    _list_notes_master(deck)
    about = deck.core_properties
    about.title, about.comments = report.title, report.stamp
    about.author = about.last_modified_by = "Reorder Planner"
    about.created = about.modified = datetime.combine(report.made, time())
    target = io.BytesIO()
    deck.save(target)
    return target.getvalue()


def _list_notes_master(deck: Any) -> None:
    """python-pptx adds the notes' master without listing it, and Keynote is said to refuse that."""
    key = deck.part.relate_to(deck.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    entry = f'<p:notesMasterId r:id="{key}"/>'
    listed = parse_xml(f"<p:notesMasterIdLst {nsdecls('p', 'r')}>{entry}</p:notesMasterIdLst>")
    deck.element.find(qn("p:sldMasterIdLst")).addnext(listed)


def _opening(slide: Any, section: Section, report: Report) -> None:
    add_panel(slide, Box(0, 0, theme.WIDTH, 156), theme.NAVY)
    about = (report.title, text.shorten(report.source, 60), text.count(report.result.skus, "SKU"))
    add_text(slide, Box(MARGIN, 28, INNER, 18), "  ·  ".join(about), 14, theme.PALE_BLUE)
    box = Box(MARGIN, 54, INNER, 90)
    box.place(slide.shapes.title)
    _title(slide, box, section.title, 28, theme.WHITE)
    assert section.table, "the opening lists the choices"
    table = Box(MARGIN, 170, INNER, _CAPTION + 30 * (len(section.table.rows) + 1))
    add_table(slide, _captioned(slide, table, section.table.title), section.table, 16)
    top = table.top + table.height + 16
    fill_points(slide.placeholders[1], Box(MARGIN, top, INNER, 478 - top), section.points, 14)


def _finding(slide: Any, section: Section) -> None:
    kicker = Box(MARGIN, 25, INNER, 15)
    add_text(slide, kicker, section.topic.upper(), 11, style.DYNAMIC.colour, bold=True)
    _title(slide, theme.TITLE, section.title, 24)
    if not section.charts and not section.table:
        fill_points(slide.placeholders[1], BODY, section.points, 18)
        return
    side = BODY._replace(left=MARGIN + INNER - _SIDE, width=_SIDE)
    exhibits = BODY._replace(width=INNER - _SIDE - _GAP)
    if section.points_lead:
        side = BODY._replace(width=(INNER - _GAP) / 2)
        exhibits = side._replace(left=MARGIN + side.width + _GAP)
    add_panel(slide, side, theme.PANEL)
    inner = Box(side.left + 14, side.top + 16, side.width - 28, side.height - 28)
    fill_points(slide.placeholders[1], inner, section.points, 18 if section.points_lead else 15)
    _exhibits(slide, exhibits, section)


def _exhibits(slide: Any, box: Box, section: Section) -> None:
    """Charts side by side, and the table below them."""
    table, charts, below = section.table, section.charts, box
    if table and charts:
        needed = _ROW * (len(table.rows) + 1) + _CAPTION * bool(table.title)
        below = box._replace(top=box.top + box.height - needed, height=needed)
        box = box._replace(height=box.height - needed - 10)
    for at, chart in enumerate(charts):
        width = (box.width + 12) / len(charts) - 12
        place = box._replace(left=box.left + at * (width + 12), width=width)
        add_chart(slide, _captioned(slide, place, chart.title), chart)
    if table:
        add_table(slide, _captioned(slide, below, table.title), table)


def _captioned(slide: Any, box: Box, caption: str) -> Box:
    """Give the room that is left under the caption."""
    if not caption:
        return box
    add_text(slide, box._replace(height=17), caption, 13, theme.INK, bold=True)
    return box._replace(top=box.top + _CAPTION, height=box.height - _CAPTION)


def _title(slide: Any, box: Box, title: str, largest: int, colour: str = "") -> None:
    size = fit.largest_size(title, largest, box.width, box.height, bold=True)
    write(slide.shapes.title.text_frame.paragraphs[0], title, size, colour)


def _footer(slide: Any, report: Report) -> None:
    """A slide shows its layout's footer and number only if it holds placeholders for them."""
    for holder in slide.slide_layout.placeholders:
        kind = holder.placeholder_format.type
        if kind not in (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
            continue
        element = copy.deepcopy(holder.element)
        element.xpath(".//p:cNvPr")[0].set("id", str(max(s.shape_id for s in slide.shapes) + 1))
        slide.shapes.element.insert_element_before(element, "p:extLst")
        if kind == PP_PLACEHOLDER.FOOTER:
            # LibreOffice takes neither the place nor the font of a footer from the master.
            theme.FOOTER.place(slide.shapes[-1])
            paragraph = slide.shapes[-1].text_frame.paragraphs[0]
            write(paragraph, f"{report.title} · {report.stamp}", 9, theme.MUTED)
