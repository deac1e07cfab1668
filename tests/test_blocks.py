from dataclasses import dataclass

from inventory.blocks import Additive, add_up


@dataclass(frozen=True)
class Counted(Additive):
    number: int
    by_name: dict
    names: list
    optional: float | None


def test_totals_add_up_field_by_field_and_key_by_key():
    parts = [Counted(1, {"a": 1}, ["x"], None), Counted(2, {"a": 2, "b": 5}, ["y"], 0.5)]
    assert add_up(parts) == Counted(3, {"a": 3, "b": 5}, ["x", "y"], 0.5)
