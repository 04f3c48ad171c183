"""Read a wide table into a cohort."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import xarray as xr
from pyarrow import csv

from jumpseq.cohort import make_cohort, select_samples
from jumpseq.errors import InputError
from jumpseq.readers.options import ReadOptions


def read_cohort(
    inputs: Any, *, samples: Sequence[str] | None = None, cores: int | None = None, **options: Any
) -> xr.Dataset:
    settings = ReadOptions.from_keywords(options)
    path = Path(inputs if isinstance(inputs, str | os.PathLike) else inputs[0])
    if path.is_dir():
        from jumpseq.store import open_cohort

        cohort = open_cohort(path)
    elif not path.is_file():
        raise InputError(f"{path}: there is no such file")
    else:
        cohort = _read_wide(path, settings)
    return cohort if samples is None else select_samples(cohort, samples)


def _read_wide(path: Path, settings: ReadOptions) -> xr.Dataset:
    with path.open() as file:
        first = file.readline().rstrip()
    delimiter = "\t" if "\t" in first else ","
    names = [name.strip('"') for name in first.split(delimiter)]
    chrom = next((name for name in names if name.lower() in ("chrom", "chr", "chromosome")), None)
    pos = next((name for name in names if name.lower() in ("pos", "position")), names[0])
    values = [name for name in names if name.endswith("_log2ratio")] or [n for n in names if n not in (chrom, pos)]
    types = dict.fromkeys(values, pa.float32()) | ({chrom: pa.string()} if chrom else {})
    table = csv.read_csv(
        path,
        parse_options=csv.ParseOptions(delimiter=delimiter),
        convert_options=csv.ConvertOptions(column_types=types),
    )
    cohort = make_cohort(
        np.array([table[name].to_numpy() for name in values]),
        pos=table[pos].to_numpy(),
        chrom=table[chrom].to_numpy() if chrom else None,
        samples=[name.removesuffix("_log2ratio") for name in values],
    )
    cohort.attrs["inputs"] = [{"path": str(path), "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}]
    cohort.attrs["read_options"] = settings.as_dict()
    return cohort
