"""What the declaration of a setting holds. The settings themselves are in `settings.py`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, Field

# "Main" is always in view in the sidebar, "Costs" has its own fold, and the rest are "Advanced".
Section = Literal["Main", "Costs", "Target", "Ordering", "Forecasts", "Replay"]
# The first stage whose result a setting can change. Preparation is screening, forecasting and
# measuring errors: it is slow, so it is reused when only a later stage's settings have changed.
Stage = Literal["preparation", "levels", "replay", "report"]

# The unit of a fraction that pages show as a percentage.
PERCENT = "%"


class Choice(NamedTuple):
    """One value of a setting. Write the label as it stands inside a sentence."""

    label: str
    meaning: str = ""


@dataclass(frozen=True, kw_only=True)
class Setting:
    """All that the command line, the editors and the descriptions know of one setting.

    In `help` and the units, {period} stands for the data's period and {money} for the currency.
    """

    label: str
    help: str
    section: Section
    affects: Stage
    paper: Any = ...  # its value in the paper preset; the default is the recommended preset's
    words: str = ""  # its name inside a sentence, if that is not the label
    choices: Mapping[str, Choice] = field(default_factory=dict)
    unit: str = ""
    unit_under: Callable[[Any], str] | None = None  # the exact unit, given the other settings
    step: float = 1
    blank: str = "Not set"  # what None means
    used_with: tuple[str, Any] | None = None  # the setting and value without which it is ignored
    selects: bool = False  # giving it a value also makes the `used_with` choice
    item_columns: tuple[str, ...] = ()  # the item table's columns that override it
    in_scenarios: bool = True

    # Filled in from the field.
    name: str = ""
    default: Any = None
    types: tuple[Any, ...] = ()
    must_be: str = ""

    @property
    def kind(self) -> type:
        return str if self.choices else self.types[0]

    @property
    def optional(self) -> bool:
        return type(None) in self.types

    @property
    def option(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    @property
    def is_money(self) -> bool:
        return self.unit.startswith("{money}")


def setting(
    default: Any, *, must_be: str | None = None, limits: Mapping[str, Any] = {}, **about: Any
) -> Any:
    """Declare a field of `Settings`. `about` takes the attributes of `Setting`.

    `limits` are pydantic's, and `must_be` says them in words that complete "it must be ...".
    """
    declared = Field(default, description=must_be, **limits)
    declared.metadata.append(Setting(**about))
    return declared


def declared_in(model: type[BaseModel]) -> dict[str, Setting]:
    found = {}
    for name, info in model.model_fields.items():
        about = next((each for each in info.metadata if isinstance(each, Setting)), None)
        if about is None:
            continue
        found[name] = replace(
            about,
            name=name,
            default=info.default,
            types=get_args(info.annotation) or (info.annotation,),
            must_be=info.description or "",
            words=about.words or about.label[0].lower() + about.label[1:],
        )
    return found
