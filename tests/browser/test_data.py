import io
from contextlib import suppress

import pandas as pd
from playwright.sync_api import TimeoutError as PlaywrightTimeout


def statistics(dashboard):
    dashboard.tab("Screening and statistics")
    button = dashboard.main.get_by_role("button", name="Download CSV").last
    table = pd.read_csv(io.BytesIO(dashboard.download(button)), index_col=0)
    dashboard.tab("How it was read")
    return table


def export(path, months):
    rows = [f"A,{2024 + m // 12}-{m % 12 + 1:02d},100,40" for m in range(months)]
    path.write_text("\n".join(["SKU,Month,Demand,Col7", *rows]))
    return path


def test_a_corrected_mapping_applies_and_fits_next_months_export(dashboard, tmp_path):
    dashboard.open("data").upload("Demand history", export(tmp_path / "may.csv", 24))
    assert statistics(dashboard)["Mean"].tolist() == [100] * 5
    dashboard.choose("Col7", "Demand")
    assert dashboard.chosen("Demand") == "Not used"
    assert statistics(dashboard)["Mean"].tolist() == [40] * 5
    dashboard.upload("Demand history", export(tmp_path / "june.csv", 25))
    assert "25 months" in dashboard.text()
    assert statistics(dashboard)["Mean"].tolist() == [40] * 5


def test_a_question_is_answered_in_one_click(dashboard, files):
    dashboard.open("data").upload("Demand history", files / "repeated_actuals.csv")
    assert "Method" in dashboard.main.get_by_test_id("stAlert").inner_text()
    assert "135 SKUs" in dashboard.text()
    assert "3 SKUs with 24 months" in dashboard.click("Consensus").text()


def test_a_failed_upload_leaves_the_data_and_its_name_stays_text(dashboard, files, tmp_path):
    dashboard.open("data").upload("Demand history", files / "clean.csv")
    name = "$5 _a_ $6 `b` [c](d) www.example.com.csv"
    (tmp_path / name).write_bytes(b"")
    dashboard.upload("Demand history", tmp_path / name)
    alert = dashboard.main.get_by_test_id("stAlertContentError")
    assert name in alert.inner_text().replace("\u2060", "")
    assert alert.locator("a").count() == 0
    assert "3 SKUs with 24 months" in dashboard.text()
    assert "3 SKUs with 24 months" in dashboard.click("Cancel").refresh().text()


def test_a_promotion_is_typed_in_and_kept(dashboard):
    dashboard.open("data").tab("Promotions")
    page, grid = dashboard.page, dashboard.main.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.click(box["x"] + 80, box["y"] + 52)
    dashboard.settle().page.get_by_role("option", name="All SKUs").click()
    page.locator("#portal input").wait_for(state="detached")
    dashboard.settle()
    field = page.locator("#portal input[type=date]")
    for across, day in ((0.52, "2025-03-01"), (0.72, "2025-03-14")):
        # The grid drops a click that comes just after an edit, with no sign.
        for _ in range(20):
            page.mouse.dblclick(box["x"] + across * box["width"], box["y"] + 52, delay=50)
            with suppress(PlaywrightTimeout):
                field.wait_for(timeout=2000)
                break
        field.fill(day)
        dashboard.settle()
        field.press("Enter")
        field.wait_for(state="detached")
        # The grid hands over an edit on a timer of 150 ms, with no sign.
        page.evaluate("new Promise(done => setTimeout(done, 200))")
    assert "1 promotion saved" in dashboard.click("Apply promotions").text()
    assert "1 promotion saved" in dashboard.refresh().tab("Promotions").text()
