"""The settings as command-line options. One that is left out comes from the preset or project."""

from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from inventory.declaration import PERCENT, Setting
from inventory.settings import SETTINGS, Settings

_PANELS = {"Main": "Settings", "Costs": "Costs"}
_METAVARS = {int: "N", float: "X", str: "TEXT"}


def _parameter(setting: Setting) -> Parameter:
    option = typer.Option(
        metavar=_metavar(setting),
        help=_help(setting),
        rich_help_panel=_PANELS.get(setting.section, f"Advanced: {setting.section.lower()}"),
        show_default=False,
    )
    annotation: Any = Annotated[setting.kind | None, option]
    return Parameter(setting.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _metavar(setting: Setting) -> str | None:
    if setting.choices:
        return "NAME"
    if setting.unit == PERCENT:
        return "SHARE"
    return "COST" if setting.is_money else _METAVARS.get(setting.kind)


def _help(setting: Setting) -> str:
    sentences = [setting.help.format(period="period", money="money").rstrip(".")]
    if setting.choices:
        sentences.append(f"One of {', '.join(setting.choices)}")
    elif setting.kind is str or setting.unit == PERCENT:
        sentences.append(f"It must be {setting.must_be}")
    if setting.used_with:
        other, value = setting.used_with
        verb = "Selects" if setting.selects else "Used with"
        sentences.append(f"{verb} {SETTINGS[other].option}" + f" {value}" * (value is not True))
    default = f"Default: {_shown(setting, setting.default)}"
    if setting.paper is not ...:
        default += f" (paper: {_shown(setting, setting.paper)})"
    return ". ".join([*sentences, default]) + "."


def _shown(setting: Setting, value: Any) -> str:
    if value is None:
        return setting.blank.lower()
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:g}" if isinstance(value, float) else str(value)


class SettingOptions:
    """An option group with an option for each setting. `given` holds those that were typed."""

    __signature__ = Signature([_parameter(setting) for setting in SETTINGS.values()])

    def __init__(self, **options: Any) -> None:
        self.given = {name: value for name, value in options.items() if value is not None}

    def over(self, base: Settings) -> Settings:
        return base.change(**self.given)
