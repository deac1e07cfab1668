"""Gives each file that a planner drops its place among those already there."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inventory.errors import InputError, Question
from inventory.project.dataset import DEMAND_KINDS, Dataset, Inputs, is_supply_fault
from inventory.readers.interpretation import SUPPLY_KINDS, Kind
from inventory.readers.join import extent
from inventory.readers.options import ReadOptions
from inventory.readers.recognise_files import Recognised, recognise, same_headers
from inventory.readers.source import Source
from inventory.readers.upload import Upload

# Above this, a file as large as the history is not read twice to see whether it only adds to it.
_LARGE_BYTES = 5 << 20


def with_files(data: Dataset, sources: Sequence[Source], waiting: Sequence[Upload] = ()) -> Inputs:
    """`waiting` are files of an earlier drop that did not load, and stay unless replaced."""
    found = _as_before(
        [sheet for s in dict.fromkeys(sources) for sheet in recognise(s)], data.inputs
    )
    if not any(sheet.upload.kind for sheet in found):
        # The reader says best what is wrong with it, and lets the planner name its columns.
        largest = max(sources, key=lambda source: len(source.content))
        found = [sheet for sheet in found if sheet.upload.source != largest]
        found.append(Recognised(Upload(largest, "demand")))
    if "demand" in data.inputs.samples and len(found) == 1 and found[0].by_columns == "demand":
        # A planner's first file is their demand, whatever it is called.
        found = [found[0]._replace(upload=replace(found[0].upload, kind="demand"))]
    kinds = {sheet.upload.kind for sheet in found}
    inputs = data.inputs
    if "demand" in kinds:
        if "demand" in inputs.samples:  # files that came first could not fit the sample
            waiting = [*inputs.unused, *waiting]
        demand = [sheet for sheet in found if sheet.upload.kind == "demand"]
        inputs = _with_demand(replace(inputs, unused=()), demand, data)
    taken: dict[Kind, Upload] = {}
    for upload in (sheet.upload for sheet in sorted(found, key=lambda sheet: not sheet.named)):
        if upload.kind is None:
            inputs = inputs.setting_aside(upload, upload.reason)
        elif upload.kind in taken:
            reason = f"It is of the same kind as {taken[upload.kind].name}, and only one is used."
            inputs = inputs.setting_aside(upload, reason)
        elif upload.kind != "demand":
            inputs, taken[upload.kind] = inputs.with_upload(upload), upload
    for upload in waiting:
        if upload.kind and upload.kind not in kinds:
            inputs = inputs.with_upload(
                upload, join=upload.kind == "demand" and upload != waiting[0]
            )
    return inputs


def with_kind(
    inputs: Inputs, upload: Upload, kind: Kind | None, fallback: Inputs, *, join: bool = False
) -> Inputs:
    """The planner's correction of what a file holds. A kind of None removes it.

    If it was the only demand, an unused file that looks like demand, or else that of `fallback`,
    takes its place.
    """
    if upload.kind == "demand" and not upload.reason and not inputs.more_demand:
        spare = [u for u in inputs.unused if u.kind == "demand"][:1]
        before = [u for u in fallback.uploads if u.kind == "demand" and not u.reason]
        for number, earlier in enumerate(spare or before):
            inputs = inputs.with_upload(earlier, join=number > 0)
        if "demand" in fallback.samples and not spare:
            inputs = replace(inputs, samples=inputs.samples | {"demand"})
    else:
        inputs = inputs.without_upload(upload)
    if kind is None:
        return inputs
    if not join and kind not in inputs.samples:
        for other in inputs.uploads:
            if other.kind == kind and not other.reason:
                inputs = inputs.setting_aside(other, f"{upload.name} took its place.")
    options = upload.options if kind == upload.kind else ReadOptions(sheet=upload.options.sheet)
    return inputs.with_upload(Upload(upload.source, kind, options), join=join)


def read_usable(inputs: Inputs, earlier: Dataset, needed: Kind = "demand") -> Dataset:
    """Read the demand and the `needed` file. Any other that fails is set aside, with the reason."""
    known = earlier
    while True:
        try:
            if known is earlier and not inputs.same_demand(earlier.inputs):
                alone = replace(inputs.without(*SUPPLY_KINDS), use_item_columns=False)
                known = Dataset.read(alone, earlier)
            return Dataset.read(inputs, known)
        except InputError as error:
            kind = _at_fault(error, inputs)
            if kind in (needed, "demand"):
                raise
            inputs = _set_aside(inputs, kind, error, earlier.inputs)


def _as_before(found: list[Recognised], inputs: Inputs) -> list[Recognised]:
    """The next export of a file in use is of its kind, which the planner may have corrected."""
    used = [u for u in inputs.uploads if u.kind in inputs.sources and u.kind not in inputs.samples]
    used = [u for u in used if not u.reason and u not in inputs.more_demand]
    sheets = {source: recognise(source) for source in {upload.source for upload in used}}

    def placed(new: Recognised) -> Recognised:
        alike = [
            upload
            for upload in used
            for old in sheets[upload.source]
            if old.upload.options.sheet in (None, upload.options.sheet)
            and same_headers(old.headers, new.headers)
            and old.by_columns == new.by_columns
            # A name outweighs the headers, unless it is the very name that was overruled.
            and (not new.named or (old.named and old.upload.kind == new.upload.kind))
        ]
        if not alike or any(upload.kind == new.upload.kind for upload in alike):
            return new
        return new._replace(upload=replace(new.upload, kind=alike[0].kind, reason=""))

    return list(map(placed, found))


def _with_demand(inputs: Inputs, found: list[Recognised], data: Dataset) -> Inputs:
    """Exports of one report are joined. Of several reports, the likeliest is the demand."""
    best = max(found, key=lambda sheet: (sheet.named, len(sheet.upload.source.content)))
    alike = [s.upload for s in found if s is best or same_headers(best.headers, s.headers)]
    adds = _adds_to(data, alike)
    for number, upload in enumerate(alike):
        inputs = inputs.with_upload(upload, join=adds or number > 0)
    for upload in (sheet.upload for sheet in found if sheet.upload not in alike):
        reason = f"It looks like demand, but has other columns than {best.upload.name}."
        inputs = inputs.setting_aside(upload, reason)
    return inputs


def _adds_to(data: Dataset, uploads: list[Upload]) -> bool:
    """Whether new exports are of a short or separate time, and so cannot replace the history."""
    inputs, portfolio = data.inputs, data.portfolio
    size = sum(len(upload.source.content) for upload in uploads)
    held = [inputs.sources["demand"], *(upload.source for upload in inputs.more_demand)]
    small = 2 * size < sum(len(source.content) for source in held)
    if "demand" in inputs.samples or portfolio.calendar.start is None:
        return False
    if (size > _LARGE_BYTES and not small) or not inputs.same_make("demand", uploads[0].source):
        return False
    options = inputs.options_for("demand").change(passed_over={})
    try:
        read = [extent(replace(u, options=options.change(sheet=u.options.sheet))) for u in uploads]
    except InputError:
        return small
    extents = [found for found in read if found and not found[0].isdisjoint(portfolio.skus)]
    if not extents:
        return False
    first, last = min(found[1] for found in extents), max(found[2] for found in extents)
    opens, second, closes = (
        np.datetime64(portfolio.calendar.first_day(k)) for k in (0, 1, portfolio.periods)
    )
    short = first >= second and 2 * (last - first) < closes - opens
    return bool(first >= closes or last < opens or short)


def _at_fault(error: InputError, inputs: Inputs) -> Kind:
    """The file to do without. "demand" if there is none."""
    kind: Kind = getattr(error, "kind", "demand")
    if kind != "demand" or is_supply_fault(error) or isinstance(error, Question):
        edits = kind == "items" and inputs.edited_items is not None
        return kind if kind in inputs.sources and not edits else "demand"
    sides = [side for side in DEMAND_KINDS[1:] if side in inputs.sources]
    if not sides:
        return "demand"
    try:
        inputs.without(*sides).read_demand()
    except InputError as own:
        raise own from None
    try:
        if sides[1:]:
            inputs.without(*sides[1:]).read_demand()
    except InputError:
        return sides[0]
    return sides[-1]


def _set_aside(inputs: Inputs, kind: Kind, error: InputError, before: Inputs) -> Inputs:
    """The file that it was to replace stays in use."""
    upload = Upload(inputs.sources[kind], kind, inputs.options_for(kind))
    rest, reason = inputs.without(kind), str(error)
    old = before.sources.get(kind)
    if old and old != upload.source and kind not in before.samples:
        rest = rest.with_file(kind, old).with_options(kind, before.options_for(kind))
        if kind in ("items", "stock"):
            rest = replace(rest, edited_items=before.edited_items)
    return rest.setting_aside(replace(upload, asks=isinstance(error, Question)), reason)
