"""Replacing a run's tables all together, so that a folder never holds a mix of two runs."""

import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from inventory.errors import InputError


@contextmanager
def staged(out: Path, names: Sequence[str]) -> Iterator[Path]:
    """A folder to write `names` into. They move to `out` if the block ends without an error."""
    staging = out.absolute() / f".writing-{uuid.uuid4().hex}"
    staging.mkdir(parents=True)
    try:
        yield staging
        _swap_in(staging, out, names)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap_in(staging: Path, out: Path, names: Sequence[str]) -> None:
    """All the new tables take their places, or else every earlier one gets its place back."""
    # Outside `staging`, which is deleted whatever happens.
    earlier = staging.with_name(staging.name.replace("writing", "earlier"))
    earlier.mkdir()
    moves = [(out / name, earlier / name) for name in names if (out / name).exists()]
    moves += [(staging / name, out / name) for name in names]
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException as error:
        restored = _undone(done, earlier)
        if not isinstance(error, OSError):
            raise
        kept = "are as they were" if restored else f"are in {out} and {earlier}"
        raise InputError(
            f"{out / source.name} cannot be replaced: {error.strerror or error}. Close any program "
            f"that has it open, and run again. The earlier tables {kept}."
        ) from None
    shutil.rmtree(earlier, ignore_errors=True)


def _undone(moves: list[tuple[Path, Path]], earlier: Path) -> bool:
    for source, target in reversed(moves):
        with suppress(OSError):
            target.rename(source)
    with suppress(OSError):
        earlier.rmdir()  # only if it is empty
    return not earlier.exists()
