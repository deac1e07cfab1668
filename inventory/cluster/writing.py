"""Result tables as folders of Parquet parts, which the workers write."""

import re
import uuid
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from inventory.blocks import Blocks
from inventory.cluster.executor import Executor
from inventory.errors import InputError
from inventory.pipeline.config import RunConfig
from inventory.progress import Progress
from inventory.staging import staged

Tables = Callable[[Any, RunConfig], dict[str, pd.DataFrame]]
COMPARE_TABLES = ("reorder_points", "by_sku")
PLAN_TABLES = ("reorder_points", "orders", "exceptions", "by_sku")


def check_out(out: Path, source: Path, names: Sequence[str]) -> None:
    """Before the work: only an earlier run's parts are ever replaced, and none is left behind."""
    if out.resolve().is_relative_to(source.resolve()):
        raise InputError(
            f"--out {out} is inside the demand folder, so the next run would read the results as "
            "demand. Choose a folder outside it."
        )
    for name in PLAN_TABLES:
        table = out / name
        if not table.exists():
            continue
        if not table.is_dir() or table.is_symlink() or not all(map(_is_ours, table.iterdir())):
            raise InputError(f"{table} is not a table from an earlier run. Choose another --out.")
        if name not in names:
            raise InputError(
                f"{out} holds a plan, whose tables would be mixed with these. Choose another --out."
            )
    out.mkdir(parents=True, exist_ok=True)


def write_tables(
    executor: Executor,
    blocks: Blocks[Any],
    config: RunConfig,
    tables: Tables,
    names: Sequence[str],
    out: Path,
    progress: Progress,
) -> None:
    """An earlier run's tables stay as they are until every new part is written."""
    with staged(out, names) as staging:
        for name in names:
            (staging / name).mkdir()
        write = partial(_write_batch, config=config, tables=tables, staging=str(staging))
        written = executor.each_batch(blocks, write, progress)
        for name in names:
            if len(list((staging / name).iterdir())) != written[name]:
                raise _not_shared(out)


def _write_batch(
    number: int, blocks: list[Any], config: RunConfig, tables: Tables, staging: str
) -> dict[str, int]:
    """It may run twice, or be cut off, when a worker stops: a part appears whole or not at all."""
    made = [tables(block, config) for block in blocks]
    for name in made[0] if made else ():
        table = _typed(pd.concat([own[name] for own in made], ignore_index=True))
        unfinished = Path(staging, uuid.uuid4().hex)
        try:
            pq.write_table(table, unfinished)
        except FileNotFoundError:
            raise _not_shared(unfinished.parents[1]) from None
        unfinished.replace(Path(staging, name, f"part-{number:05d}.parquet"))
    return dict.fromkeys(made[0] if made else (), 1)


def _typed(frame: pd.DataFrame) -> pa.Table:
    """The same types in every part, also in one that has no rows."""
    columns = {}
    for name, values in frame.items():
        column = pa.array(values, pa.string() if values.dtype.kind == "O" else None)
        columns[str(name)] = column.cast(pa.date32()) if values.dtype.kind == "M" else column
    return pa.table(columns)


def _is_ours(file: Path) -> bool:
    return file.name == ".DS_Store" or bool(re.fullmatch(r"part-\d{5,}\.parquet", file.name))


def _not_shared(out: Path) -> InputError:
    return InputError(
        f"The workers do not see {out.absolute()} as this machine does. Choose an --out that all "
        "of them share under the same path."
    )
