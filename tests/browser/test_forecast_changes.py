import io

import pandas as pd


def test_a_change_reaches_the_order_list_and_outlasts_a_refresh(dashboard):
    dashboard.open("sku").expand("Change the forecast")
    sku = dashboard.chosen("SKU").partition(" · ")[0]
    before = dashboard.figures()[0]
    for label, value in (("How much", "400"), ("Reason", "A tender")):
        dashboard.main.get_by_label(label, exact=True).and_(dashboard.page.locator("input")).fill(
            value
        )
    dashboard.click("Save change")
    dashboard.main.get_by_text(f"{before} without your changes").first.wait_for()
    after = dashboard.refresh().figures()[0]
    assert after != before
    button = dashboard.go_to("Plan").main.get_by_role("button", name="Download order list")
    line = pd.read_csv(io.BytesIO(dashboard.download(button))).set_index("SKU").loc[sku]
    assert f"{line['Quantity']:,.0f}" == after and "A tender" in line["Forecast changed"]
