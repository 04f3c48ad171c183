"""Search each window, and hand on its jumps with their p-values, carriers and segments."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from jumpseq.parallel import Executor
from jumpseq.samt.adaptive.background import Background, find_jumps, in_units, read_stretch, short_run_rule, staircase
from jumpseq.samt.adaptive.carriers import drop_short_segments, list_carriers, restore_short_segments
from jumpseq.samt.adaptive.factors import Factors
from jumpseq.samt.adaptive.fit import Fit
from jumpseq.samt.adaptive.noise import LEAST_PROBES, tame, window_sums
from jumpseq.samt.adaptive.p_values import jump_p_values
from jumpseq.samt.adaptive.projection import shared_tracks, split_rows, subtract_tracks
from jumpseq.samt.evidence import Candidates, Model, WindowResult, core_result
from jumpseq.samt.segments import sum_pieces
from jumpseq.samt.windows import Window, name_order, part_of, window_bytes

LEAST_EVIDENCE = 4.5
LEVEL_REACH = 300  # probes


def search(cohort: xr.Dataset, model: Model, windows: Sequence[Window], executor: Executor) -> list[WindowResult]:
    order = name_order(cohort)
    memory = window_bytes(len(order), max((window.stop - window.start for window in windows), default=0))
    tasks = [(part_of(cohort, window), order, window, model) for window in windows]
    return executor.map(_search_window, tasks, "Searching", memory)


def _search_window(part: xr.Dataset, order: np.ndarray, window: Window, model: Model) -> WindowResult:
    background: Background = model.parameters
    factors, n_samples = background.factors, len(order)
    values, weight = read_stretch(part, order)
    rows = split_rows(in_units(values, factors.unit), factors)
    rule = short_run_rule(model.search.min_probes)
    tamed = tame(rows, in_units(weight, background.weight_unit), background.sd, n_samples, rule)
    fit = find_jumps(tamed, background, LEAST_EVIDENCE)
    restore_short_segments(fit, rows, tamed)
    del rows, tamed
    shared = _shared_noise(values, fit, factors)
    subtract_tracks(values, model.loading, shared)

    if (model.search.min_probes or 0) > LEAST_PROBES:
        drop_short_segments(fit, model.search.min_probes or 0)
    places = np.flatnonzero(fit.jumps.active)
    statistic, log_p = jump_p_values(fit, places, model.search.combine, model.sample_weight)
    candidates = Candidates(places, statistic, log_p, *fit.jumps.interval[places].T)
    carriers = list_carriers(fit, places, factors.unit)
    start, stop = window.core_start - window.start, window.core_stop - window.start
    pieces = sum_pieces(values, carriers.sample, carriers.place, start, stop)
    return core_result(window, stop - max(start, 1), candidates, carriers, pieces, shared)


def _shared_noise(values: np.ndarray, fit: Fit, factors: Factors) -> np.ndarray:
    """The tracks without the jumps, and without their slow level: that may be a gain or loss of a whole arm."""
    places, n_probes = np.flatnonzero(fit.jumps.active), values.shape[1]
    tracks = shared_tracks(
        in_units(values, factors.unit) - staircase(places, fit.jumps.size[places], n_probes), factors
    )
    for track in tracks:
        track -= window_sums(track, LEVEL_REACH) / window_sums(np.ones_like(track), LEVEL_REACH)
    return tracks
