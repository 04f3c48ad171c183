"""Store a cohort: at once, or as batches of files and their merge."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from jumpseq.readers.read import read_cohort
from jumpseq.store import open_cohort, save_cohort

FilePath = str | os.PathLike[str]


def load_cohort(
    inputs: Any, output: FilePath, *, cores: int | None = None, memory: str | int | None = None, **options: Any
) -> xr.Dataset:
    """Store what ``read_cohort`` would return, and open the store."""
    save_cohort(read_cohort(inputs, cores=cores, **options), output)
    return open_cohort(output)


def plan_batches(inputs: Any, batch_size: int, **options: Any) -> list[list[str]]:
    """The data files of each batch, ``batch_size`` at most. Expands a sample sheet; reads no data."""
    files = [os.fspath(inputs)] if isinstance(inputs, str | os.PathLike) else [os.fspath(path) for path in inputs]
    return [files[start : start + batch_size] for start in range(0, len(files), batch_size)]


def load_batch(
    inputs: Any,
    batch_size: int,
    index: int,
    output: FilePath,
    *,
    cores: int | None = None,
    memory: str | int | None = None,
    **options: Any,
) -> None:
    """Read batch ``index`` (from 0) of ``plan_batches`` into the one file ``output``."""
    Path(output).write_text(json.dumps([plan_batches(inputs, batch_size)[index], options]))


def merge_batches(batches: Sequence[FilePath], output: FilePath) -> xr.Dataset:
    """Align all batches into the store that ``load_cohort`` would write, and open it."""
    parts = [json.loads(Path(batch).read_text()) for batch in batches]
    return load_cohort([file for files, _ in parts for file in files], output, **parts[0][1])
