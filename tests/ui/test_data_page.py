import pytest

from inventory.project.model import sample_data
from inventory.readers.source import Source
from tests.project.test_intake import TABLES, lines, text
from tests.project.test_new_kinds import USUAL, ledger


@pytest.fixture
def data(page):
    return page("data")


def drop(data, *sources):
    data.app.session_state["uploads.queued"] = (list(sources), "demand", None)
    return data.run()


def field(data, label):
    return next(
        control
        for control in data.controls
        if control.label.replace("\u2060", "").replace("\\", "") == label
    )


def test_the_first_upload_asks_in_a_planners_units(data):
    drop(data, lines("d.csv", "2024-01-01", "2024-03-31"), text("i.csv", TABLES["items"]))
    assert data.workspace.portfolio.calendar.unit == "day"
    assert field(data, "Lead time (days)").value == 21
    assert field(data, "Typical unit cost, for the holding cost").value == 3.25
    field(data, "Days between orders").set_value(7)
    field(data, "Your currency").set_value("€")
    field(data, "Holding rate (% of unit cost a year)").set_value(20)
    field(data, "Cost of placing an order").set_value(30)
    data.button("Use these").click()
    settings = data.run().workspace.settings
    assert (settings.lead_time, settings.order_every, settings.currency) == ("21d", "7d", "€")
    assert (settings.holding_rate, settings.ordering_cost) == (0.2, 30)
    assert settings.holding_cost == pytest.approx(0.65 / 365.25)
    assert "Skip for now" not in [button.label for button in data.app.main.button]


def test_trying_the_form_on_the_sample_does_not_answer_for_own_data(data):
    data.button("Use these").click()
    assert data.run().workspace.project.basics_asked
    drop(data, lines("d.csv", "2024-01-01", "2024-03-31"))
    assert "Skip for now" in [button.label for button in data.app.main.button]


def test_daily_data_over_the_sample_is_asked_for_its_lead_time(data):
    drop(data, lines("d.csv", "2024-01-01", "2024-03-31"))
    assert field(data, "Lead time (days)").value is None
    assert "Skip for now" in [button.label for button in data.app.main.button]


def test_skipping_invents_nothing(data):
    before = drop(data, text("d.csv", TABLES["demand"])).workspace.settings
    assert field(data, "Lead time (days)").value is None
    field(data, "Holding rate (% of unit cost a year)").set_value(20)
    data.button("Use these").click()
    assert "Enter that too" in data.run().errors[0]
    data.button("Skip for now").click()
    assert data.run().workspace.settings == before
    assert data.workspace.project.basics_asked


def test_a_holding_rate_that_nobody_gave_stays_assumed(data):
    drop(data, text("d.csv", TABLES["demand"]), text("i.csv", TABLES["items"]))
    data.button("Use these").click()
    assert "holding_cost" in data.run().workspace.settings.assumed_costs


def test_confirming_keeps_a_lead_times_spread_and_a_holding_cost(data):
    drop(data, text("d.csv", TABLES["demand"]))
    data.workspace.change_settings(lead_time="10d:0.5,20d:0.5", holding_cost=0.3)
    before = data.run().workspace.settings
    data.button("Use these").click()
    assert data.run().workspace.settings == before


def test_at_a_glance_after_a_second_upload(data):
    drop(data, lines("Jan.csv", "2024-01-01", "2024-01-31"))
    drop(data, lines("Feb.csv", "2024-01-27", "2024-02-05"))
    assert data.app.main.subheader[0].value == "144 units in all"
    words = data.words.replace("\\", "")
    assert "5 new days" in words and "No past figure was restated" in words
    assert "20 units" in words
    data.button("Undo this upload").click()
    assert data.run().workspace.portfolio.periods == 31


def test_a_kind_is_corrected_from_its_menu(data):
    drop(data, text("d.csv", TABLES["demand"]), text("x.csv", "Item,Quantity\nA,4\nB,5"))
    assert field(data, "x.csv").value == "Not used"
    field(data, "x.csv").set_value("Open orders")
    assert data.run().workspace.supply.open_orders["quantity"].tolist() == [4, 5]


def test_a_question_takes_several_answers(data):
    rows = [
        f"A,2024-{month:02d}-{day:02d},{kind},{quantity}"
        for month in range(1, 13)
        for day, kind, quantity in ((1, "Z1", 5), (28, "Z2", 3), (9, "Z9", -100))
    ]
    drop(data, text("m.csv", "\n".join(["Item,Date,Movement type,Quantity", *rows])))
    assert data.workspace.project.data is sample_data()
    boxes = data.app.main.checkbox
    assert any("12 rows, total 60" in box.label.replace("\\", "") for box in boxes)
    for box in boxes:
        box.set_value("Z9" not in box.label)
    data.run().button("Use those ticked").click()
    assert data.run().workspace.portfolio.demand.sum() == 96


def test_a_new_kind_of_movement_is_asked_about_again(data):
    drop(data, ledger("01-01", "04-30", USUAL))
    for box in data.app.main.checkbox:
        box.set_value("Z9" not in box.label)
    data.run().button("Use those ticked").click()
    before = data.run().workspace.project.data
    drop(data, ledger("05-01", "05-31", USUAL | {"Web": 2}))
    assert data.workspace.project.data is before
    assert [box.value for box in data.app.main.checkbox[:4]] == [True, True, False, False]
    data.button("Use those ticked").click()
    assert ("Rows with 'Web' in 'Type'", 31, 62) in data.run().workspace.project.data.omitted


def test_changed_figures_are_said_until_dismissed(data, files):
    from tests.project.test_own_projects import released_choices
    from tests.project.test_project_file import with_manifest

    source = Source.from_path(files / "version_1.reorder")
    drop(data, with_manifest(source, choices=released_choices(files, model="auto")))
    assert "may differ" in data.words
    data.button("Got it").click()
    assert "may differ" not in data.run().words


@pytest.mark.parametrize(
    "tab", ["How it was read", "Promotions", "Projects", "Samples and templates"]
)
def test_every_tab_opens_on_all_kinds_of_file(data, tab):
    drop(data, *(text(f"{number}.csv", table) for number, table in enumerate(TABLES.values())))
    assert data.run(tab).errors == []
    assert data.headline.startswith("2 SKUs with 3 months")


def test_rows_without_quantities_are_counted_on_request(data):
    rows = [f"2024-02-{k // 2 + 1:02d},{1000 + k},Tea" for k in range(56)]
    drop(data, text("till.csv", "\n".join(["Date,Transaction,Item", *rows])))
    data.button("One unit a row").click()
    assert data.run().workspace.portfolio.demand.tolist() == [[2] * 28]


def test_the_link_to_set_costs_opens_the_form_that_was_skipped(data):
    def is_open():
        parts = [*data.app.main.expander, *data.app.main.status]
        return next(part for part in parts if "lead time and costs" in part.label).proto.expanded

    drop(data, text("d.csv", TABLES["demand"])).button("Skip for now").click()
    data.run()
    assert not is_open()
    data.app.query_params["basics"] = "open"
    data.run()
    assert is_open()
