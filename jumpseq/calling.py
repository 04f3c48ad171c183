"""Find the jumps of a cohort."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import xarray as xr

from jumpseq.cohort import check_cohort
from jumpseq.events.gene_file import gene_file_record
from jumpseq.events.sex import sex_warnings
from jumpseq.parallel import Executor
from jumpseq.results import Results
from jumpseq.samt.evidence import Model, WindowResult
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
    found = search_windows(cohort, model, plan_windows(cohort), executor)
    return gather_results(cohort, model, found, selection, genes)


def gather_results(
    cohort: xr.Dataset,
    model: Model,
    found: Sequence[WindowResult],
    selection: SelectionSettings,
    genes: str | Path | None,
) -> Results:
    """The last stage, for `call_jumps` and the workflow: the tables, and the whole record of the run."""
    results = gather(cohort, model, found, selection, genes)
    warnings = [*results.run["warnings"], *sex_warnings(results.samples)]
    gene_file = None if genes is None else gene_file_record(Path(genes))
    return replace(results, run={**results.run, "warnings": warnings, "gene_file": gene_file})


def with_command(results: Results, command: str, inputs: Sequence[str]) -> Results:
    """Record what was typed, and where `jumpseq report` and `jumpseq plot` can find the input again."""
    source = {"directory": str(Path.cwd()), "inputs": list(inputs)}
    return replace(results, run={**results.run, "command": command, "source": source})
