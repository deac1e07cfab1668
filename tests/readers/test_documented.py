"""The claims of docs/file-formats.md that no other file of this folder tests."""

import gzip
import io
import zipfile
from contextlib import nullcontext
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import inventory
from inventory.cli.reading import SupplyOptions
from inventory.errors import InputError, Question
from inventory.readers import findings, limits
from inventory.readers.demand import spacing, vintages
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from inventory.readers.source import Source
from inventory.readers.tidy import tidy_table
from inventory.settings import Settings
from tests.readers.reading_helpers import NAN, assert_series, noted, read, text_file, workbook
from tests.readers.test_exports import DEMAND, MONTHS, long
from tests.readers.test_samples import tidy
from tests.readers.test_values import column, daily, dated

PLAIN = long("SKU,Month,Qty", "{sku},{at},{qty}")
WIDE = [["SKU", *MONTHS], *([sku, *row] for sku, row in DEMAND.items())]
DATED = "sku,month,lag,demand,forecast ¶ A,2024-01,1,1,10 ¶ A,2024-02,1,2,20 ¶ A,2024-03,2,3,30"


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("sales.csv", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(PLAIN.encode()),
        zipped(PLAIN),
        PLAIN.encode("utf-32"),
        PLAIN.replace("\n", "\r").encode(),
        workbook({"S": WIDE}).content,
    ],
    ids=["gz", "zip", "utf-32", "CR", "xlsx"],
)
def test_the_format_is_told_from_the_content(content):
    assert_series(read(Source("sales.dat", content)), DEMAND)


def test_json_is_refused():
    with pytest.raises(InputError, match="JSON"):
        read('[{"sku": "A", "month": "2024-01", "qty": 1}]')


def test_a_legacy_code_page_is_named_and_can_be_chosen():
    source = Source("sales.csv", PLAIN.replace("\nA,", "\nCrème,").encode("cp1252"))
    assert noted(read(source), "1252")
    assert read(source, encoding="cp1251").skus[0] == "Crиme"


def test_a_hidden_sheet_is_read_only_if_named():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for name, row in (("Shown", WIDE[1]), ("Sales", WIDE[2])):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, WIDE[0])
            sheet.write_row(1, 0, row)
        sheet.hide()
    source = Source("book.xlsx", stream.getvalue())
    assert (list(read(source).skus), list(read(source, sheet="Sales").skus)) == (["A"], ["B"])


def test_findings_list_the_first_of_each_kind(tmp_path, monkeypatch):
    text = PLAIN + "\n,Jan-24,1" * 2
    (tmp_path / "sales.csv").write_text(text)
    shown = tidy(tmp_path / "sales.csv", "--findings", tmp_path / "findings.csv")
    assert shown.stdout.startswith("sku,period,demand,forecast") and "no SKU" in shown.stderr
    assert list(pd.read_csv(tmp_path / "findings.csv")["place"]) == ["row 8", "row 9"]
    monkeypatch.setattr(findings, "MAX_LISTED", 1)
    assert list(read_demand(text_file(text)).findings["place"]) == ["row 8", ""]


def test_of_tables_on_one_sheet_the_first_is_read():
    rows = [["North"], *WIDE, [], ["South"], WIDE[0], ["A", 1, 1, 2]]
    assert_series(read(workbook({"S": rows})), DEMAND)
    assert noted(read(workbook({"S": rows})), "Table 1 was read")
    assert_series(read(workbook({"S": rows}), table=2), {"A": [1, 1, 2]})


def test_a_sheet_for_each_month_is_not_read():
    with pytest.raises(InputError, match="no dates or periods"):
        read(workbook({month: [["SKU", "Qty"], ["A", 1], ["B", 2]] for month in MONTHS}))


@pytest.mark.parametrize(
    ("better", "worse"), [("Actuals", "Units sold"), ("Units sold", "Qty"), ("Qty", "Sales")]
)
def test_the_order_of_headers_for_the_demand(better, worse):
    assert_series(read(long(f"SKU,Month,{worse},{better}", "{sku},{at},{line},{qty}")), DEMAND)


def test_sales_with_cents_are_read_with_a_note():
    assert noted(read(long("SKU,Month,Sales", "{sku},{at},{qty}.25")), "has cents")


@pytest.mark.parametrize("spelling", ["ab  7", "AB 7"])
def test_codes_are_matched_despite_case_spacing_and_a_trailing_zero(spelling):
    demand = text_file("sku,2024-01,2024-02 ¶ Ab 7,1,2 ¶ 12,3,4")
    forecast = text_file(f"sku,2024-01,2024-02 ¶ {spelling},5,6 ¶ 12.0,7,8")
    portfolio = read_demand(demand, forecast=forecast).portfolio
    assert_series(portfolio, {"Ab 7": [5, 6], "12": [7, 8]}, "forecast")


def test_the_files_other_numbers_settle_a_doubtful_column():
    text = "sku;month;demand;weight ¶ A;2024-01;1.016;{0} ¶ A;2024-02;2.500;{0}"
    assert_series(read(text.format("0,5")), {"A": [1016, 2500]})
    assert_series(read(text.format("0.5")), {"A": [1.016, 2.5]})
    assert_series(read(text.format("x"), number_format="decimal-comma"), {"A": [1016, 2500]})


def test_issues_booked_as_negative_are_turned():
    portfolio = read(column([-1, -2, -3, -4, -5, -6]))
    assert_series(portfolio, {"A": [1, 2, 3, 4, 5, 6]})
    assert noted(portfolio, "signs")


@pytest.mark.parametrize(
    ("labels", "header", "unit", "first"),
    [
        (["01.02.2024", "02.02.2024", "05.02.2024"], "date", "day", "2024-02-01"),
        (["12/01/24", "13/01/24", "14/01/24"], "date", "day", "2024-01-12"),
        (["2024-01-07", "2024-01-14", "2024-01-21"], "Week ending", "week", "2024-01-01"),
        (["2024-01-01", "2024-01-15", "2024-01-29", "2024-02-12"], "date", "period", "1"),
        (["2024-01-01", "2024-01-29", "2024-02-26", "2024-03-25"], "date", "period", "1"),
        (["1Q24", "2Q24", "3Q24"], "period", "quarter", "2024-Q1"),
        (["45322", "45323", "45324"], "date", "day", "2024-01-31"),
        (["Week 1", "Week 2", "Week 3"], "period", "week", "1"),
    ],
)
def test_periods(labels, header, unit, first):
    calendar = read(dated(labels, header)).calendar
    assert (calendar.unit, calendar.label(0)) == (unit, first)


def test_fiscal_quarters_are_dated_as_calendar_ones():
    portfolio = read(dated(["FY24 Q1", "FY24 Q2", "FY24 Q3"]))
    assert portfolio.calendar.label(0) == "2024-Q1" and noted(portfolio, "Fiscal quarters")


def test_weeks_start_on_monday_and_a_missing_new_year_is_not_partial():
    assert read(daily(date(2024, 1, 3), 20), period="week").calendar.start == date(2024, 1, 8)
    assert_series(read(daily(date(2024, 1, 2), 59), period="month"), {"A": [30, 29]})
    kept = read(daily(date(2024, 1, 22), 39), period="month", partial_periods="keep")
    assert_series(kept, {"A": [10, 29]})


@pytest.mark.parametrize(
    ("days", "unit"), [(119, "day"), (120, "week"), (699, "week"), (700, "month")]
)
def test_the_period_of_order_lines_follows_their_span(days, unit):
    steps = [*range(0, days - 1, 3), days - 1]
    rows = [f"SO{k},A,{date(2022, 1, 3) + timedelta(k)},1" for k in steps]
    assert read(" ¶ ".join(["Order no,SKU,Date,Qty", *rows])).calendar.unit == unit


@pytest.mark.parametrize(
    ("header", "days"),
    [
        ("Order date", ["2024-01-01", "2024-01-01", "2024-01-02", "2024-01-03"]),
        ("Date", ["2024-01-01 09:00", "2024-01-01 10:00", "2024-01-02 09:00", "2024-01-03 09:00"]),
        ("Date", ["2024-01-01", "2024-01-01", "2024-01-05", "2024-01-16"]),
    ],
)
def test_what_makes_rows_order_lines(header, days):
    assert read(dated(days, header)).demand[0, 0] == 1 + 2


@pytest.mark.parametrize(("closed", "january"), [(4, 27), (5, NAN)])
def test_up_to_four_days_without_figures_are_closed(closed, january):
    text = daily(date(2024, 1, 1), 91, lambda day: day.month == 1 and 10 <= day.day < 10 + closed)
    portfolio = read(text + " ¶ A,2023-12-31,0", period="month", gaps="missing")
    np.testing.assert_array_equal(portfolio.demand[0, -3:], [january, 29, 31][-portfolio.periods :])
    assert noted(portfolio, "counted as closed") == (closed == 4)


def test_oos_in_a_cell_and_gaps_as_zero():
    portfolio = read(column([5, "OOS", "", 7]), gaps="zero")
    assert_series(portfolio, {"A": [5, NAN, 0, 7]})
    assert portfolio.out_of_stock[0].tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("rows", "absent", "quantity", "zeros", "expected"),
    [
        (40, 4, 50, 0, 0),
        (41, 4, 50, 0, NAN),
        (41, 4, 3, 0, 0),
        (40, 10, 3, 1, NAN),
        (40, 11, 3, 1, 0),
    ],
)
def test_when_a_missing_row_is_zero(rows, absent, quantity, zeros, expected):
    months = pd.date_range("2020-01-01", periods=rows + absent, freq="MS")
    months = months.delete(range(5, 5 + 2 * absent, 2))
    table = pd.DataFrame({"SKU": "A", "Month": months, "Qty": quantity})
    table.loc[table.index < zeros, "Qty"] = 0
    np.testing.assert_array_equal(read(table).demand[0, 5], expected)


@pytest.mark.parametrize(
    ("header", "stamps"), [("Lag", (2, 1)), ("Snapshot", ("2024-01", "2024-02"))]
)
def test_lag_one_was_made_the_month_before(header, stamps):
    forecasts = f"SKU,Month,{header},Forecast ¶ A,2024-03,{stamps[0]},7 ¶ A,2024-03,{stamps[1]},8"
    known = read_demand(text_file(PLAIN), forecast=text_file(forecasts)).portfolio.dated_forecast[0]
    assert (known[1, 1], known[2, 0]) == (7, 8)  # at the start of February, and of March
    assert np.isnan(known[0]).all()


def test_dated_forecasts_cannot_be_added_up():
    with pytest.raises(InputError, match="cannot be added up"):
        read(DATED, period="quarter")


def test_conflicting_rows_are_a_question_past_one_sku_and_a_tenth():
    def table(skus):
        rows = [f"S{k},{k},2" for k in range(skus)]
        return " ¶ ".join(["sku,2024-01,2024-02", *rows, "S0,9,9", "S1,9,9"])

    assert len(read(table(20))) == 18
    with pytest.raises(Question, match="repeats SKUs"):
        read(table(19))
    assert read(table(19), repeated_rows="first").demand[1].tolist() == [1, 2]


def test_options_name_every_role():
    text = "a!b!c!d!e!f!g ¶ A!2024-01!1!9!1!2023-12!x ¶ A!2024-02!2!8!0!2024-01!y"
    roles = {"sku": "a", "period": "b", "demand": "c", "forecast": "d", "in_stock": "e"}
    named = {f"{role}_column": header for role, header in roles.items()}
    portfolio = read(
        text, separator="!", layout="long", cutoff_column="f", ignore_column="g", **named
    )
    assert_series(portfolio, {"A": [1, NAN]})
    assert portfolio.dated_forecast[0, :2, 0].tolist() == [9, 8]


def test_choices_for_another_file(tmp_path):
    (tmp_path / "sales.csv").write_text(PLAIN)
    (tmp_path / "next.csv").write_text("SKU,Month,foo,bar\nA,Apr-24,1.5,2.5\nB,Apr-24,3.5,4.5")
    files = (tmp_path / "sales.csv", "--forecast", tmp_path / "next.csv")
    assert "--forecast-choice forecast-column=bar" in tidy(*files).stderr
    assert "A,2024-04,,2.5" in tidy(*files, "--forecast-choice", "forecast-column=bar").stdout


@pytest.mark.parametrize(
    ("module", "limit"),
    [(limits, "MAX_COLUMNS"), (spacing, "MAX_PERIODS"), (vintages, "MAX_DATED_FORECASTS")],
)
def test_more_limits(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read(DATED)


def test_the_limits_are_those_of_the_page(files):
    page = (files.parents[1] / "docs" / "file-formats.md").read_text(encoding="utf-8")
    counted = [
        v for name, v in vars(limits).items() if name.startswith("MAX_") and "BYTES" not in name
    ]
    assert [limit for limit in counted if f"{limit:,}" not in page] == []
    assert limits.MAX_FILE_BYTES == limits.MAX_UNPACKED_BYTES == 2 * 1024**3
    assert f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}" in page


def test_what_was_left_out_adds_up_to_the_file():
    text = daily(date(2024, 1, 22), 45) + " ¶ ,2024-02-01,100 ¶ A,soon,20 ¶ A,2099-01-01,3"
    reading = read_demand(text_file(text), options=ReadOptions(period="month"))
    assert [omission.volume for omission in reading.omitted] == [100, 20, 16, 3]
    assert_series(reading.portfolio, {"A": [29]})


def test_months_that_a_spreadsheet_took_for_days():
    portfolio = read(dated(["2026-11-23", "2026-12-23", "2026-01-24", "2026-02-24"]))
    assert_series(portfolio, {"A": [1, 2, 3, 4]})
    assert portfolio.calendar.label(0) == "2023-11" and noted(portfolio, "took for days")


@pytest.mark.parametrize("separator", [";", "\t", "|", "  "])
def test_separators(separator):
    assert_series(read(PLAIN.replace(",", separator)), DEMAND)


@pytest.mark.parametrize(
    ("labels", "unit", "first"),
    [
        (["31-Jan-24", "01-Feb-24", "02-Feb-24"], "day", "2024-01-31"),
        (["20240131", "20240201", "20240202"], "day", "2024-01-31"),
        (["001.2024", "002.2024", "003.2024"], "month", "2024-01"),
        (["Sept-24", "Oct-24", "Nov-24"], "month", "2024-09"),
        (["d_1", "d_2", "d_3"], "day", "1"),
    ],
)
def test_more_labels_down_and_across(labels, unit, first):
    for text in (dated(labels), f"sku;{';'.join(labels)} ¶ A;1;2;3 ¶ B;70;50;90"):
        calendar = read(text).calendar
        assert (calendar.unit, calendar.label(0)) == (unit, first)


def test_the_year_can_come_first():
    text = dated(["24/01/02", "24/01/03", "24/01/04"], "date")
    assert read(text, date_order="year-first").calendar.label(0) == "2024-01-02"


def test_fiscal_weeks_are_dated_as_calendar_ones():
    portfolio = read(dated(["FY24 W01", "FY24 W02", "FY24 W03"]))
    assert portfolio.calendar.label(0) == "2024-01-01" and noted(portfolio, "Fiscal")


def test_a_unit_or_a_currency_beside_a_number():
    assert_series(read(column(["12 pcs", "£4.20", "7"])), {"A": [12, 4.2, 7]})


def test_a_column_named_as_money_is_read_only_if_chosen():
    text = PLAIN.replace("Qty", "Revenue")
    with pytest.raises(Question):
        read(text)
    assert_series(read(text, demand_column="Revenue"), DEMAND)


def test_like_codes_in_one_file_stay_apart():
    portfolio = read("sku,2024-01,2024-02 ¶ 007,1,2 ¶ 7,3,4")
    assert_series(portfolio, {"007": [1, 2], "7": [3, 4]})
    assert noted(portfolio, "but for zeros or case")


@pytest.mark.parametrize(("negative", "turned"), [(96, True), (94, False)])
def test_a_table_is_turned_if_over_95_in_100_are_negative(negative, turned):
    portfolio = read(column([-5] * negative + [1] * (100 - negative)))
    assert portfolio.demand[0, 0] == (5 if turned else -5)


@pytest.mark.parametrize(("back", "asks"), [(34, False), (36, True)])
def test_lines_both_ways_are_a_question_past_35_in_100(back, asks):
    rows = [f"S{k},A,2024-01-{k + 10},{100 if k % 2 else -back}" for k in range(12)]
    with pytest.raises(Question, match="negative") if asks else nullcontext():
        assert np.nansum(read(" ¶ ".join(["Order no,SKU,Date,Qty", *rows])).demand) == 6 * 66


@pytest.mark.parametrize(("marked", "taken"), [(15, True), (17, False)])
def test_a_mark_on_over_four_rows_in_five_is_no_promotion(marked, taken):
    months = pd.date_range("2020-01-01", periods=20, freq="MS")
    table = pd.DataFrame({"SKU": "A", "Month": months, "Qty": 9, "Promo": np.arange(20) < marked})
    assert (read(table).promotion is not None) == taken


def test_a_day_out_of_stock_takes_its_whole_week():
    days = pd.date_range("2024-01-01", periods=21)
    table = pd.DataFrame({"SKU": "A", "Date": days, "Qty": 1, "Out of stock": days.day == 9})
    assert_series(read(table, period="week"), {"A": [7, NAN, 7]})


def test_saved_choices_cover_the_forecast_and_out_of_stock_files(tmp_path):
    tables = {
        "sales": PLAIN,
        "next": "SKU,Month,foo,bar\nA,Apr-24,1.5,2.5\nB,Apr-24,3.5,4.5",
        "out": "SKU,Date\nA,01/02/2024",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    files = [
        tmp_path / "sales",
        "--forecast",
        tmp_path / "next",
        "--out-of-stock",
        tmp_path / "out",
    ]
    chosen = ["--forecast-choice", "forecast-column=bar"]
    chosen += ["--out-of-stock-choice", "date-order=day-first"]
    tidy(*files, *chosen, "--save-choices", tmp_path / "saved")
    shown = tidy(*files, "--choices", tmp_path / "saved").stdout
    assert "A,2024-04,,2.5" in shown and "A,2024-01,10" in shown and "A,2024-02,20" not in shown


def test_choices_for_the_items_open_orders_and_receipts(tmp_path):
    tables = {
        "items": ("SKU,foo\nA,3", "unit-cost-column=foo"),
        "open_orders": ("SKU,foo,Due\nA,7,2024-05-20", "quantity-column=foo"),
        "receipts": ("SKU,Ordered,Received\nA,01/02/2024,01/03/2024", "date-order=day-first"),
    }
    given = {}
    for kind, (text, choice) in tables.items():
        (tmp_path / kind).write_text(text)
        given |= {kind: tmp_path / kind, f"{kind}_choice": [choice]}
    supply = SupplyOptions(**given).read(read_demand(text_file(PLAIN)))
    assert supply.items["unit_cost"].tolist() == [3]
    assert supply.open_orders["quantity"].tolist() == [7]
    assert supply.receipts["days"].tolist() == [29]


def test_the_limits_on_settings_and_on_findings():
    assert findings.MAX_LISTED == 5_000
    assert Settings(replications=10_000).replications == 10_000
    with pytest.raises(InputError, match="1 to 10,000"):
        Settings(replications=10_001)
    with pytest.raises(InputError, match="the limit is 400"):
        inventory.compare(tidy_table(read(column([5, 6, 7] * 300))), lead_time="401")
