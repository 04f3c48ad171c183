"""Weigh each value by its local noise, and tame outliers and heavy tails.

Everything is measured from running medians, which follow steps, so none of it depends on the jumps found.
"""

from typing import NamedTuple

import numpy as np

from jumpseq.jit import kernel
from jumpseq.smoothing.running_median import observed, running_medians

TICKS = 64  # a value of weight 1 lasts this long on its row's clock
LEAST_PROBES = 3  # in a segment
MEAN_DEVIATION = 0.66  # of standard normal values from their running median of 5
DEVIATION_SPREAD = 1.15  # the SD of such a deviation over its mean, with room for heavy tails
DEVIATION_CAP = 8.0  # times the mean deviation
COHORT_REACH = 12  # probes to each side, for the noise level that samples share
OWN_REACH = 64
LEAST_COHORT_LEVEL = 0.4
LEAST_OWN_LEVEL = 0.7
OUTLIER = 3.0  # SDs from the median of 5
TAIL_DOF = 8.0
MOST_WEIGHT = 4.0


class Tamed(NamedTuple):
    """``time`` and ``probes`` are cumulative, with one more column than ``values``; a missing value adds to neither."""

    values: np.ndarray  # 0 where missing
    time: np.ndarray  # weights, in ticks
    probes: np.ndarray


@kernel
def deviations(rows: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Distances from the running median of 5. ``weight`` has a row for each sample, or no rows."""
    distance = np.full(rows.shape, np.nan, np.float32)
    for row in range(len(rows)):
        index, known = observed(rows[row])
        if len(index) >= 3:
            median = running_medians(known)[0]
            for i in range(len(index)):
                distance[row, index[i]] = abs(known[i] - median[i])
            for i in range(1, len(index) - 1):
                if known[i - 1] == known[i] == known[i + 1]:  # a floor or a ceiling, which says nothing of the noise
                    distance[row, index[i]] = np.nan
        if row < len(weight):
            for i in range(rows.shape[1]):
                distance[row, i] *= np.sqrt(weight[row, i])
    return distance


def typical_sd(distance: np.ndarray) -> np.ndarray:
    """Each row's noise SD, from its deviations."""
    seen = np.sum(~np.isnan(distance), axis=1)
    mean = np.nansum(distance, axis=1) / np.maximum(seen, 1)
    capped = np.nansum(np.minimum(distance, DEVIATION_CAP * mean[:, None].astype(np.float32)), axis=1)
    return np.where(seen > 0, np.maximum(capped / np.maximum(seen, 1) / MEAN_DEVIATION, 0.05), 1.0)


@kernel
def tame(rows: np.ndarray, weight: np.ndarray, sd: np.ndarray, n_samples: int, exempt: tuple[int, float]) -> Tamed:
    """``exempt`` is (probes, SDs): a run that long and that far out is a segment, though shorter than the least."""
    n_rows, n_probes = rows.shape
    distance = deviations(rows, weight)
    for row in range(n_rows):
        inverse = np.float32(1 / (MEAN_DEVIATION * sd[row]))
        for i in range(n_probes):
            distance[row, i] *= inverse
    cohort_level = _cohort_level(distance[:n_samples], n_rows - n_samples)
    shape = n_rows, n_probes + 1
    tamed = Tamed(np.zeros(rows.shape, np.float32), np.zeros(shape, np.int32), np.zeros(shape, np.int32))
    for row in range(n_rows):
        level = _own_level(distance[row], cohort_level)
        if row < len(weight):
            for i in range(n_probes):
                level[i] /= np.sqrt(weight[row, i])
        _tame_row(rows[row], level, sd[row], exempt, tamed.values[row], tamed.time[row], tamed.probes[row])
    return tamed


@kernel
def _shrunk(total: np.ndarray, count: np.ndarray, inflation: float, least: float) -> np.ndarray:
    """Mean deviations, drawn to 1 unless they differ from it by more than chance: Breiman's (1995) garrote."""
    level = np.empty(len(total), np.float32)
    variance, one, tiny = np.float32(inflation * DEVIATION_SPREAD**2), np.float32(1), np.float32(1e-6)
    for i in range(len(total)):
        excess = total[i] / (count[i] + tiny) - one
        kept = one - variance / (count[i] * excess * excess + tiny)
        level[i] = max(one + excess * max(kept, np.float32(0)), np.float32(least))
    return level


@kernel
def _window_sums(values: np.ndarray, reach: int) -> np.ndarray:
    n = len(values)
    running, total = np.zeros(n + 2 * reach + 1), 0.0
    ahead = running[reach + 1 :]
    for i in range(n):
        total += values[i]
        ahead[i] = total
    ahead[n:] = total
    sums, ahead = np.empty(n, np.float32), running[2 * reach + 1 :]
    for i in range(n):
        sums[i] = ahead[i] - running[i]
    return sums


@kernel
def _add_deviations(total: np.ndarray, count: np.ndarray, distance: np.ndarray, level: np.ndarray) -> None:
    for i in range(len(total)):
        relative, known = distance[i] / level[i], distance[i] == distance[i]
        total[i] += (relative if relative < DEVIATION_CAP else np.float32(DEVIATION_CAP)) if known else np.float32(0)
        count[i] += np.float32(1) if known else np.float32(0)


@kernel
def _cohort_level(distance: np.ndarray, n_tracks: int) -> np.ndarray:
    """The noise level that the samples share: that of each probe's surroundings, times the probe's own."""
    n_samples, n_probes = distance.shape
    level = np.ones(n_probes, np.float32)
    for reach in (COHORT_REACH, 0):
        if n_samples - n_tracks >= 2:
            total, count = np.zeros(n_probes, np.float32), np.zeros(n_probes, np.float32)
            for sample in range(n_samples):
                _add_deviations(total, count, distance[sample], level)
            inflation = 1.5 * n_samples / (n_samples - n_tracks)
            level *= _shrunk(_window_sums(total, reach), _window_sums(count, reach), inflation, LEAST_COHORT_LEVEL)
    return level


@kernel
def _own_level(distance: np.ndarray, cohort_level: np.ndarray) -> np.ndarray:
    total, count = np.zeros(len(distance), np.float32), np.zeros(len(distance), np.float32)
    _add_deviations(total, count, distance, cohort_level)
    return cohort_level * _shrunk(_window_sums(total, OWN_REACH), _window_sums(count, OWN_REACH), 1.5, LEAST_OWN_LEVEL)


@kernel
def _tame_row(
    profile: np.ndarray,
    level: np.ndarray,
    typical: float,
    exempt: tuple[int, float],
    values: np.ndarray,
    time: np.ndarray,
    count: np.ndarray,
) -> None:
    index, known = observed(profile)
    narrow, wide = running_medians(known)
    sd, tamed = np.empty(len(index), np.float32), np.empty(len(index), np.float32)
    for i in range(len(index)):
        sd[i] = level[index[i]] * typical
    for i in range(len(index)):
        limit = np.float32(OUTLIER) * sd[i]
        excess = min(max(known[i], narrow[i] - limit), narrow[i] + limit) - wide[i]
        heaviness = np.float32(1) + (excess / sd[i]) ** 2 * np.float32(1 / TAIL_DOF)
        tamed[i] = wide[i] + excess / np.sqrt(np.sqrt(heaviness))
    for i in range(len(index)):
        values[index[i]], count[index[i] + 1] = tamed[i], 1
        time[index[i] + 1] = max(int(TICKS * min(1 / level[index[i]] ** 2, MOST_WEIGHT) + 0.5), 1)

    run, bar = exempt
    for first in range(len(index) - run + 1):
        last = first + run - 1
        excess, other = known[first] - narrow[first], known[last] - narrow[last]
        if abs(excess) > bar * sd[first] and abs(other) > bar * sd[last] and excess * other > 0:
            for i in (first, last):
                values[index[i]], count[index[i] + 1] = known[i], LEAST_PROBES + 1 - run
    for i in range(len(profile)):
        time[i + 1] += time[i]
        count[i + 1] += count[i]
