import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from inventory.errors import InputError
from inventory.settings import SETTINGS, Settings
from inventory.ui.navigation import script_of
from inventory.ui.sidebar.lead_time import lead_time_from_rows


@pytest.fixture
def app():
    app = AppTest.from_file(script_of("data"), default_timeout=120)
    app.session_state["sidebar.costs"] = app.session_state["sidebar.advanced"] = True
    return app.run()


def settings_of(app):
    assert not app.exception
    return app.session_state["workspace"].settings


def controls(app):
    kinds = ("selectbox", "select_slider", "number_input", "toggle", "text_input")
    return [control for kind in kinds for control in getattr(app.sidebar, kind)]


def test_every_setting_has_a_control_with_help(app):
    app.session_state["workspace"].change_settings(
        model="given", policy="periodic", target="fill-rate"
    )
    found = controls(app.run())
    app.session_state["workspace"].change_settings(allocate=True)
    found += controls(app.run())
    words = {word for control in found for word in control.key.split(".")}
    assert set(SETTINGS) - words == set()
    assert [control.label for control in found if not control.help] == []


def test_controls_change_the_settings_and_follow_them(app):
    app.select_slider("slider.csl").set_value(97.5).run()
    assert settings_of(app).csl == 0.975
    app.number_input("percent.csl").set_value(93.3).run()
    assert app.select_slider("slider.csl").value == 93.3
    app.selectbox("setting.preset").select("paper").run()
    assert settings_of(app) == Settings(preset="paper", csl=0.933)
    assert app.selectbox("setting.model").value == "absolute"
    app.number_input("setting.history").set_value(20).run()
    app.number_input("setting.history").set_value(None).run()
    assert settings_of(app).history is None


def test_a_changed_method_can_be_put_back(app):
    app.selectbox("setting.outliers").select("keep").run()
    assert settings_of(app).outliers == "keep"
    next(b for b in app.sidebar.button if b.label == "Undo 1 change to this method").click().run()
    assert settings_of(app) == Settings()


def test_units_follow_the_other_settings(app):
    workspace = app.session_state["workspace"]
    assert app.number_input("setting.backorder_cost").label == "Shortage cost (£ a unit a month)"
    workspace.change_settings(shortage="lost", currency="€", model="given", error_unit="share")
    assert app.run().number_input("setting.backorder_cost").label == "Shortage cost (€ a unit lost)"
    app.number_input("percent.error_sd").set_value(20).run()
    assert settings_of(app).error_sd == 0.2


def test_a_seed_too_large_for_a_browser_is_shown_but_not_edited(app):
    app.session_state["workspace"].change_settings(seed=2**60 + 1)
    assert f"Random seed: {2**60 + 1}" in [c.value for c in app.run().sidebar.caption]
    assert settings_of(app).seed == 2**60 + 1


def test_the_scenario_editor_gives_back_every_setting_that_it_is_given():
    def script():
        import streamlit as st

        from inventory.analysis.what_if.scenario import Scenario
        from inventory.ui.what_if.change_fields import ask_for_changes
        from tests.factories import fast_movers, run

        start = Scenario(name="All", settings=st.session_state["given"])
        st.session_state["asked"] = ask_for_changes(start, run(fast_movers()).summary, "draft")

    given = Settings(preset="paper", csl=0.933, holding_rate=0.25, history=20).model_dump(
        exclude={name for name, each in SETTINGS.items() if not each.in_scenarios}
    )
    app = AppTest.from_function(script, default_timeout=120)
    app.session_state["given"] = given
    assert not app.run().exception
    assert app.session_state["asked"]["settings"] == given


def test_a_refused_value_is_explained_and_put_back(app):
    app.number_input("setting.holding_cost").set_value(0).run()
    assert "above 0" in app.toast[0].value
    assert settings_of(app).holding_cost == app.number_input("setting.holding_cost").value == 0.1


def test_a_fixed_lead_time_with_its_unit(app):
    app.selectbox("lead_time.kind.month").select("fixed").run()
    assert settings_of(app).lead_time == "2"
    app.selectbox("lead_time.unit.months").select("days").run()
    app.number_input("lead_time.value").set_value(45).run()
    assert settings_of(app).lead_time == "45d"


def test_the_sidebar_counts_skus_with_a_lead_time_of_their_own(app):
    supply = app.session_state["workspace"].supply
    own = supply.items["lead_time"].count() + supply.receipts["sku"].nunique()
    assert any(f"{own} SKUs" in c.value and "lead time" in c.value for c in app.sidebar.caption)


@pytest.mark.parametrize(
    ("rows", "message"),
    [([(1, 50), (2, 40)], "add up to 90%"), ([(1, 100), (2, None)], "each row"), ([], "each row")],
)
def test_an_unfinished_lead_time_table_says_what_is_missing(rows, message):
    with pytest.raises(InputError, match=message):
        lead_time_from_rows(pd.DataFrame(rows, columns=["Lead time", "Chance"]), "days")


def test_a_range_restated_in_months_is_no_table_of_ones_own(app):
    app.session_state["workspace"].change_settings(lead_time="1m:0.25,2m:0.5,3m:0.25")
    assert app.run().selectbox("lead_time.kind.month").value == settings_of(app).lead_time
