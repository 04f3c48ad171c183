"""The cohort that results came from: found again from run.json, and held against the results."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from jumpseq.cohort import check_cohort, sample_names
from jumpseq.errors import InputError
from jumpseq.results import Results


class InputGoneError(InputError):
    """The call's input is no longer where, or what, it was."""


def cohort_of(results: Results, folder: Path, inputs: Sequence[str] = ()) -> xr.Dataset:
    from jumpseq.readers import read_cohort

    paths = list(inputs) or [entry["path"] for entry in results.run["inputs"]]
    return matching(read_cohort(paths, **results.run["read_options"]), results)


def matching(cohort: xr.Dataset, results: Results, rows: Sequence[int] | None = None) -> xr.Dataset:
    """The cohort with the results' samples, or those in ``rows``, in that order. Refuses another cohort."""
    check_cohort(cohort)
    row_of = {name: row for row, name in enumerate(sample_names(cohort))}
    names = list(results.samples["sample"].iloc[slice(None) if rows is None else rows])
    remedy = "give the cohort that was called"
    if unknown := [name for name in names if name not in row_of]:
        raise InputError(f"the results have a sample {unknown[0]!r}, and this cohort does not; {remedy}")
    if not np.array_equal(cohort["pos"], results.background["pos"]):
        raise InputError(f"this cohort has other probes than the results; {remedy}")
    return cohort if names == list(row_of) else cohort.isel(sample=[row_of[name] for name in names])
