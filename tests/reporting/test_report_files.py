"""Each report is opened again, and its figures are held against the result's."""

import io
from datetime import datetime
from itertools import combinations

import openpyxl
import pytest
from pptx.enum.shapes import MSO_SHAPE_TYPE, PP_PLACEHOLDER

from inventory import __version__
from inventory.reporting.report.workbook import book
from inventory.settings import Settings
from tests.factories import poisson
from tests.reporting.reports import (
    HOSTILE,
    SHOWN,
    WebPage,
    deck,
    hostile_report,
    report_of,
    sample_report,
    sheet_table,
    slide_charts,
    slide_texts,
    workbook,
)


@pytest.fixture
def report():
    return sample_report()


def compared(report):
    result = report.result
    matched = result.against_refreshed.rival, result.equal_service.rival
    return result.policies["dynamic"], *matched, result.policies["current"]


def test_slides_are_widescreen_with_real_titles(report):
    slides = deck(report)
    assert slides.slide_width * 9 == slides.slide_height * 16
    titles = [slide.shapes.title for slide in slides.slides]
    assert [title.text for title in titles] == [section.title for section in report.sections]
    assert {title.placeholder_format.type for title in titles} == {PP_PLACEHOLDER.TITLE}
    assert len(titles) == 9
    for slide in slides.slides:
        assert any(f"{__version__} · seed 77" in words for words in slide_texts(slide))
        assert any("replay" in words for words in slide_texts(slide))
        assert len({shape.shape_id for shape in slide.shapes}) == len(slide.shapes)


def test_slide_charts_and_their_workbooks_hold_the_results_figures(report):
    cost, stock = slide_charts(deck(report).slides[4])
    yearly = [12 * measures.cost for measures in compared(report)]
    assert cost.series[0].values == pytest.approx(yearly)
    assert stock.series[0].values == pytest.approx([m.stock_value for m in compared(report)])
    embedded = openpyxl.load_workbook(io.BytesIO(cost.part.chart_workbook.xlsx_part.blob))
    assert cost.series[0]._element.xpath("c:val//c:f")[0].text == "Sheet1!$B$2:$B$5"
    assert [row[0].value for row in embedded["Sheet1"]["B2:B5"]] == pytest.approx(yearly)
    assert f"£{yearly[0]:,.0f}" in slide_texts(deck(report).slides[4])
    curves = report.result.curves().query("policy == 'dynamic'")
    drawn = {s.name: s.values for s in slide_charts(deck(report).slides[5])[0].series}
    assert drawn["Dynamic"] == pytest.approx(12 * curves["cost"].to_numpy())
    lengths = list(map(len, drawn.values()))
    assert lengths == sorted(lengths, reverse=True), "LibreOffice would drop a curve"


@pytest.mark.parametrize("make", [sample_report, hostile_report])
def test_nothing_overlaps_or_leaves_a_slide(make):
    slides = deck(make())
    for slide in slides.slides:
        shapes = [s for s in slide.shapes if s.shape_type != MSO_SHAPE_TYPE.AUTO_SHAPE]
        boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in shapes]
        assert all(b[2] <= slides.slide_width and b[3] <= slides.slide_height for b in boxes)
        for a, b in combinations(boxes, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.parametrize("make", [sample_report, hostile_report])
def test_all_three_formats_say_every_sentence(make):
    report = make()
    slides = [words for slide in deck(report).slides for words in slide_texts(slide)]
    cells = [str(row[0]).removeprefix("•  ") for row in workbook(report)["Summary"].values]
    page = WebPage(report).texts
    for section in report.sections:
        for sentence in (section.title, *section.points, section.footnote):
            shown = sentence.replace(HOSTILE[-1], SHOWN[-1])
            assert [shown in texts for texts in (slides, cells, page)] == [True] * 3, shown


def test_the_workbook_has_its_sheets_with_frozen_headers_filters_and_charts(report):
    sheets = workbook(report)
    tables = ["SKUs", "Re-order points", "Orders", "Exceptions", "Scenarios"]
    assert sheets.sheetnames == ["Summary", *tables, "Data notes", "Settings", "Chart data"]
    assert all(sheets[name].freeze_panes and sheets[name].auto_filter.ref for name in tables)
    assert len(sheets["Summary"]._charts) == sum(len(s.charts) for s in report.sections) == 7
    total = next(row for row in sheets["Summary"].rows if row[0].value == "Total cost a year")
    dynamic, equal, *_ = compared(report)
    assert [c.value for c in total[1:3]] == pytest.approx([12 * dynamic.cost, 12 * equal.cost])
    assert "£" in total[1].number_format


def test_the_workbooks_rows_are_the_results_and_the_plans(report):
    skus = sheet_table(report, "SKUs").set_index("SKU")
    expected = report.result.by_sku.set_index("sku").loc[skus.index]
    assert len(skus) == report.result.skus
    assert skus["Dynamic cost a year"].sum() == pytest.approx(12 * compared(report)[0].cost)
    assert skus["Static fill rate"].tolist() == pytest.approx(expected["static_fill_rate"].tolist())
    levels = sheet_table(report, "Re-order points")
    planned = report.plan.reorder_points["reorder_point"].tolist()
    assert levels["Re-order point"].tolist() == pytest.approx(planned)
    first_day = datetime.combine(report.plan.start, datetime.min.time())
    assert workbook(report)["Re-order points"]["B2"].value == first_day
    orders = sheet_table(report, "Orders").set_index("SKU")
    assert orders.loc["GEN-001", ["Quantity", "Set by the planner"]].tolist() == [4321, "yes"]
    assert orders["Value"].sum() == pytest.approx(report.plan.totals.order_value)


def test_scenario_rows_are_yearly_and_one_that_failed_says_so(report):
    rows = sheet_table(report, "Scenarios").set_index("Scenario")
    dynamic = compared(report)[0]
    assert rows.loc["Baseline", "Cost a year"] == pytest.approx(12 * dynamic.cost)
    change = rows.loc["98% service", "Cost a year"] - 12 * dynamic.cost
    assert rows.loc["98% service", "Change in cost"] == pytest.approx(change)
    assert "Not run" in rows.loc["Nobody", "What changes"]


def test_the_recorded_settings_make_the_same_settings_again(report):
    record = dict(sheet_table(report, "Settings").to_numpy())
    assert record["version"] == __version__
    given = {name: record[name.replace("_", "-")] for name in Settings().model_dump()}
    given = {name: value for name, value in given.items() if value != "not set"}
    assert Settings(**given) == report.result.settings


def test_levels_past_a_sheets_last_row_are_left_to_the_plan_command(monkeypatch):
    monkeypatch.setattr(book, "EXCEL_ROWS", 8)
    report = report_of(poisson("ABC"))
    assert len(sheet_table(report, "Re-order points")) == 6
    notes = [str(row[0]) for row in workbook(report)["Data notes"].values]
    assert any("re-order points of 2 months" in note for note in notes)


def test_the_web_page_holds_the_figures_and_refers_to_nothing_outside(report):
    page = WebPage(report)
    assert page.plots[3]["data"][0]["x"] == pytest.approx([12 * m.cost for m in compared(report)])
    cells = {column["heading"]: column["cells"] for column in page.skus["columns"]}
    costs = 12 * report.result.by_sku.set_index("sku").loc[cells["SKU"], "dynamic_cost"]
    assert cells["Dynamic cost a year"] == pytest.approx(costs.tolist(), abs=0.501)
    links = [a[name] for _, a in page.tags for name in ("src", "href") if name in a]
    assert links == ["data:,"]


def test_hostile_names_stay_text_in_slides_and_their_charts_workbooks():
    names = set()
    for slide in deck(hostile_report()).slides:
        for chart in slide_charts(slide):
            embedded = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
            cells = [cell for row in embedded.active.rows for cell in row]
            assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
            names |= {cell.value for cell in cells}
    assert len(set(SHOWN) & names) >= 6
    assert set(slide_charts(deck(hostile_report()).slides[3])[0].plots[0].categories) < set(SHOWN)


def test_hostile_names_stay_text_in_the_workbook():
    report = hostile_report()
    cells = [cell for sheet in workbook(report) for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    for name in ("SKUs", "Re-order points", "Orders"):
        assert set(SHOWN) == set(sheet_table(report, name)["SKU"])


def test_hostile_names_stay_text_in_the_web_page():
    page = WebPage(hostile_report())
    assert not {"b", "i", "r"} & {tag for tag, _ in page.tags}
    assert set(page.skus["columns"][0]["cells"]) == set(SHOWN)
