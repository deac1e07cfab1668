"""Work on a portfolio a block of SKUs at a time, and add up what is pooled over them."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any, Generic, Self, TypeVar, cast

import numpy as np

from inventory.arrays import Floats
from inventory.compiled import is_compiling
from inventory.errors import InputError
from inventory.progress import Progress, silent

Block = TypeVar("Block", covariant=True)
Result = TypeVar("Result")
Total = TypeVar("Total")

COMPILING = "Compiling for this computer: the first run only"


class Additive:
    """A base for dataclasses of totals, which add up field by field."""

    def __add__(self, other: Self) -> Self:
        names = (field.name for field in fields(cast(Any, self)))
        return type(self)(*(add_up([getattr(self, name), getattr(other, name)]) for name in names))


class Blocks(ABC, Generic[Block]):
    """Blocks of SKUs held on this machine or across a cluster."""

    @abstractmethod
    def map(self, step: Callable[[Block], Result], progress: Progress = silent) -> "Blocks[Result]":
        """Each block's result, kept where the block is."""

    @abstractmethod
    def total(self, step: Callable[[Block], Total], progress: Progress = silent) -> Total:
        """The blocks' results, added up as `add_up` does."""


@dataclass(frozen=True)
class LocalBlocks(Blocks[Block]):
    items: Sequence[Block]

    def map(self, step: Callable[[Block], Result], progress: Progress = silent) -> "Blocks[Result]":
        return LocalBlocks(list(self._run(step, progress)))

    def total(self, step: Callable[[Block], Total], progress: Progress = silent) -> Total:
        return add_up(self._run(step, progress))

    def _run(self, step: Callable[[Block], Result], progress: Progress) -> Iterator[Result]:
        pool = ThreadPoolExecutor(thread_count())
        try:
            waiting = [pool.submit(step, item) for item in self.items][::-1]
            while waiting:
                progress(1 - len(waiting) / len(self.items), COMPILING if is_compiling() else "")
                if wait(waiting[-1:], timeout=0.1).done:
                    yield waiting.pop().result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def thread_count() -> int:
    chosen = os.environ.get("INVENTORY_THREADS", "")
    if chosen:
        if not chosen.isdecimal() or int(chosen) < 1:
            raise InputError(f"INVENTORY_THREADS is '{chosen}'. Set it to 1 or more, or unset it.")
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def add_up(parts: Iterable[Total]) -> Total:
    """The sum of the parts, in their order. Dictionaries add up key by key, and None is nothing."""
    return cast(Total, reduce(_plus, parts, None))


def _plus(total: Any, part: Any) -> Any:
    if total is None or part is None:
        return part if total is None else total
    if isinstance(total, dict):
        return total | {key: _plus(total.get(key), value) for key, value in part.items()}
    return total + part


def on_grid(values: Floats, bits: int = 20) -> Floats:
    """Round to a binary grid. Sums of such values are exact, and so the same in any order."""
    return np.rint(values * 2.0**bits) * 2.0**-bits
