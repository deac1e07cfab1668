import html
import io

import openpyxl
import pandas as pd
from pptx import Presentation

from tests.command import run_command

NAMES = ["=1+1", "<b>x</b>", "$5 *a* $6", "</script><i>"]


def export(path, names):
    rows = [
        (name, f"{2024 + m // 12}-{m % 12 + 1:02d}", (900 if name in NAMES else 20) + m * 7 % 11)
        for name in names
        for m in range(24)
    ]
    pd.DataFrame(rows, columns=["sku", "period", "demand"]).to_csv(path, index=False)
    return path


def download(dashboard, kind):
    return dashboard.download(dashboard.main.get_by_role("button", name=f"Download {kind}"))


def test_each_file_is_one_click_and_says_what_the_page_says(dashboard):
    dashboard.open("report")
    title = Presentation(io.BytesIO(download(dashboard, "PowerPoint"))).slides[0].shapes.title.text
    assert title in dashboard.text()
    assert title in html.unescape(download(dashboard, "web page").decode())
    dashboard.nudge_target()
    record = dict(
        openpyxl.load_workbook(io.BytesIO(download(dashboard, "Excel")))["Settings"].values
    )
    assert f"{100 * record['csl']:g}%" == dashboard.target() != "95%"
    for topic in dashboard.main.get_by_role("tab").all_inner_texts()[1:]:
        assert "replay" in dashboard.tab(topic).main.get_by_role("tabpanel").inner_text()


def test_a_large_workbook_is_prepared_first_and_never_goes_stale(dashboard, tmp_path):
    demand = export(tmp_path / "many.csv", [*NAMES, *(f"S{k}" for k in range(3000))])
    dashboard.open("data").upload("Demand history", demand).go_to("Report")
    assert "Download Excel" not in dashboard.text()
    dashboard.tab("Where the change comes from")
    dashboard.main.locator(".ytick").first.wait_for()
    assert "Safety stock" in dashboard.main.locator(".ytick").all_text_contents()
    book = download(dashboard.click("Prepare Excel"), "Excel")
    assert openpyxl.load_workbook(io.BytesIO(book), read_only=True)["SKUs"].max_row == 3005
    assert "Download Excel" not in dashboard.nudge_target().text()


def test_the_web_page_works_offline_and_keeps_names_as_text(browser, tmp_path):
    demand = export(tmp_path / "demand.csv", [*NAMES, *(f"S{k:02d}" for k in range(30))])
    out = tmp_path / "report.html"
    assert run_command("report", demand, "--out", out).code == 0
    with browser.new_context(offline=True) as context:
        page, requests, complaints = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(out.as_uri())
        assert page.locator(".js-plotly-plot").count() == page.locator("figure").count() == 5
        assert set(NAMES) < set(page.locator(".finding td").all_text_contents())
        listed = page.locator("#skus td:first-child")
        assert set(listed.all_inner_texts()[:4]) == set(NAMES)
        page.get_by_role("button", name="Next").click()
        assert page.get_by_role("status").inner_text() == "21 to 34 of 34"
        page.get_by_label("Find a SKU").fill("s1")
        for _ in ("up", "down"):
            page.locator("#skus th button").first.click()
        assert listed.all_inner_texts() == [f"S{k}" for k in range(19, 9, -1)]
        assert (requests, complaints) == ([out.as_uri()], [])
