"""Find the jumps of a cohort."""

from pathlib import Path

import xarray as xr

from jumpseq.cohort import check_cohort
from jumpseq.parallel import Executor
from jumpseq.results import Results
from jumpseq.samt.stages import gather, learn_model, plan_windows, search_windows
from jumpseq.settings import SearchSettings, SelectionSettings


def call_jumps(
    cohort: xr.Dataset,
    *,
    method: str = SearchSettings.method,
    combine: str = SearchSettings.combine,
    fdr: float = SelectionSettings.fdr,
    bandwidth: int | None = None,
    test_bandwidth: int | None = None,
    threshold: float | None = None,
    min_probes: int | None = None,
    gain_threshold: float = SelectionSettings.gain_threshold,
    loss_threshold: float = SelectionSettings.loss_threshold,
    genes: str | Path | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    memory: str | int | None = None,
) -> Results:
    """Find the cohort's jumps and their carriers, at a false discovery rate of ``fdr``.

    Each argument is the option of `jumpseq call` with the same name. Bad input raises `InputError`.
    """
    search = SearchSettings(method, combine, bandwidth, test_bandwidth, threshold, min_probes)
    selection = SelectionSettings(fdr, gain_threshold, loss_threshold)
    executor = Executor(cores, scheduler, memory)
    check_cohort(cohort)
    model = learn_model(cohort, search, executor)
    found = search_windows(cohort, model, plan_windows(cohort, search), executor)
    return gather(cohort, model, found, selection, genes)
