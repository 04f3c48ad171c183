"""Learn the background from stretches spread over the genome, in turn with the clearest of their jumps."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from jumpseq.blas import single_threaded_blas
from jumpseq.parallel import Executor
from jumpseq.samt.adaptive import spectrum
from jumpseq.samt.adaptive.background import Background, find_jumps, in_units, read_stretch, short_run_rule, staircase
from jumpseq.samt.adaptive.factors import Factors, learn_factors
from jumpseq.samt.adaptive.fit import Cohort
from jumpseq.samt.adaptive.mixture import carrier_fractions
from jumpseq.samt.adaptive.noise import Tamed, deviations, tame, typical_sd
from jumpseq.samt.adaptive.patterns import learn_patterns
from jumpseq.samt.adaptive.projection import split_rows
from jumpseq.samt.evidence import Model
from jumpseq.samt.quality import adaptive_neyman, noise_sd, without_levels
from jumpseq.samt.windows import learning_spans, name_order, part_of, window_bytes
from jumpseq.settings import SearchSettings

ROUNDS = 2
FIRST_SCALE = 24
CLEAR_EVIDENCE = 7.0  # weaker jumps stay in the background, or waves taken for jumps would lower the bar for more
ROWS_PER_TASK = 32
WAVE_SCALE = 32  # probes; where samples.tsv measures waves
LEAST_PRIOR_WEIGHT = 1e-3


class Known(NamedTuple):
    """The clear jumps of a stretch."""

    places: np.ndarray
    size: np.ndarray  # (place, sample), in log2 ratios
    carries: np.ndarray


def learn(cohort: xr.Dataset, search: SearchSettings, weight: np.ndarray, executor: Executor) -> Model:
    order = name_order(cohort)
    tasks = [(part_of(cohort, span), order) for span in learning_spans(cohort)]
    stretches, weights = zip(*executor.map(read_stretch, tasks, "Reading"), strict=True)
    weight_unit = np.hstack(weights).mean(axis=1, dtype=np.float64)
    weights = tuple(in_units(probe_weight, weight_unit) for probe_weight in weights)
    raw_sd = np.array([noise_sd(profile) for profile in np.hstack(stretches)])
    memory = window_bytes(len(order), max(stretch.shape[1] for stretch in stretches))
    known = [Known(np.zeros(0, int), np.zeros((0, len(order))), np.zeros((0, len(order)), bool)) for _ in stretches]

    with single_threaded_blas():
        for turn in range(ROUNDS + 1):
            if turn < ROUNDS:
                without_steps = [
                    stretch - staircase(jumps.places, jumps.size, stretch.shape[1])
                    for stretch, jumps in zip(stretches, known, strict=True)
                ]
                factors = learn_factors(without_steps, np.where(raw_sd > 0, raw_sd, 1.0))
                del without_steps
                sd, tamed = _prepare(stretches, weights, factors, search, executor)
            spectra = _learn_spectra(tamed, known, factors, sd, not turn, executor)
            pooling = _pooling(factors, spectra, known, weight, sum(stretch.shape[1] for stretch in stretches))
            background = Background(factors, weight_unit, sd, spectrum.step_covariances(spectra), pooling)
            if turn < ROUNDS:
                known = executor.map(_clear_jumps, [(part, background) for part in tamed], "Learning the noise", memory)
        quality = {"noise_sd": raw_sd, **_describe_noise(factors, spectra), **_test_waves(stretches, known)}
    loading = factors.loading * factors.unit[:, None]
    return Model(search, {"n_shared_components": loading.shape[1]}, weight, quality, loading, background)


def _prepare(
    stretches: tuple[np.ndarray, ...],
    weights: tuple[np.ndarray, ...],
    factors: Factors,
    search: SearchSettings,
    executor: Executor,
) -> tuple[np.ndarray, list[Tamed]]:
    rows = executor.map(split_rows, [(in_units(part, factors.unit), factors) for part in stretches], "Cleaning")
    sd = typical_sd(np.hstack([deviations(*pair) for pair in zip(rows, weights, strict=True)]))
    rule = short_run_rule(search.min_probes)
    tasks = [(*pair, sd, len(factors.unit), rule) for pair in zip(rows, weights, strict=True)]
    return sd, executor.map(tame, tasks, "Weighing probes")


def _clear_jumps(tamed: Tamed, background: Background) -> Known:
    fit = find_jumps(tamed, background, CLEAR_EVIDENCE)
    places, unit = np.flatnonzero(fit.jumps.active), background.factors.unit
    return Known(places, fit.jumps.size[places] * unit, fit.steps.member[places, : len(unit)])


def _learn_spectra(
    tamed: list[Tamed], known: list[Known], factors: Factors, sd: np.ndarray, by_median: bool, executor: Executor
) -> np.ndarray:
    """Each sample's private spectrum, and each track's."""
    n_samples = len(factors.unit)
    residuals, breaks = [], []
    for part, jumps in zip(tamed, known, strict=True):
        size = jumps.size / factors.unit
        shared = size @ factors.extraction.T
        steps = np.hstack([size - shared @ factors.loading.T, shared])
        residuals.append(part.values - staircase(jumps.places, steps, part.values.shape[1]))
        breaks.append(np.zeros(part.values.shape, bool))
        breaks[-1][:, 0] = True
        breaks[-1][:n_samples, jumps.places] = jumps.carries.T
        breaks[-1][n_samples:, jumps.places] = (factors.extraction * factors.loading.T) @ jumps.carries.T > 0.25
    matrices = np.hstack(residuals), np.hstack([np.diff(part.time) for part in tamed]), np.hstack(breaks)
    tasks = [
        (*(matrix[first : first + ROWS_PER_TASK] for matrix in matrices), by_median)
        for first in range(0, len(sd), ROWS_PER_TASK)
    ]
    variance, dof = np.concatenate(executor.map(spectrum.scale_variances, tasks, "Measuring waves"), axis=1)
    if by_median:
        dof[:, spectrum.SCALES > FIRST_SCALE] = 0
    variance = np.maximum(variance, 0.1 * sd[:, None] ** 2)
    variance[dof[:, 0] == 0, 0], dof[:, 0] = sd[dof[:, 0] == 0] ** 2, np.maximum(dof[:, 0], 1)
    variance[:n_samples], dof[:n_samples] = spectrum.pool_samples(variance[:n_samples], dof[:n_samples])
    variance[:n_samples] /= 1 - factors.leverage[:, None]
    return spectrum.fit_spectra(variance, dof)


def _pooling(factors: Factors, spectra: np.ndarray, known: list[Known], weight: np.ndarray, n_probes: int) -> Cohort:
    n_samples = len(weight)
    private, tracks = np.split(spectrum.fitted_variances(spectra)[:, spectrum.SCALES <= 64], [n_samples])
    shared_share = np.max(1 - factors.extraction**2 @ private / tracks, axis=1, initial=0.1)
    return Cohort(
        np.ascontiguousarray(factors.loading),
        np.ascontiguousarray(factors.extraction),
        shared_share,
        np.maximum(weight / weight.max(), LEAST_PRIOR_WEIGHT),
        carrier_fractions(n_samples),
        float(1 / (1 / (150 + 2 * n_samples) + 4 / (n_probes * n_samples))),
        *learn_patterns(
            np.vstack([jumps.size for jumps in known]) / factors.unit, np.vstack([jumps.carries for jumps in known])
        ),
    )


def _describe_noise(factors: Factors, spectra: np.ndarray) -> dict[str, np.ndarray]:
    private, tracks = np.split(spectrum.fitted_variances(spectra), [len(factors.unit)])
    total = private * (1 - factors.leverage[:, None]) + factors.loading**2 @ tracks
    waves = np.maximum(total[:, spectrum.SCALES == WAVE_SCALE][:, 0] / total[:, 0] - 1, 0) / WAVE_SCALE
    return {"wave_strength": np.sqrt(waves), "shared_noise_share": np.maximum(1 - private[:, 0] / total[:, 0], 0)}


def _test_waves(stretches: tuple[np.ndarray, ...], known: list[Known]) -> dict[str, np.ndarray]:
    profiles = np.hstack(stretches)
    breaks = np.zeros(profiles.shape, bool)
    for start, jumps in zip(np.cumsum([0, *(part.shape[1] for part in stretches[:-1])]), known, strict=True):
        breaks[:, start + jumps.places], breaks[:, start] = jumps.carries.T, start > 0
    tests = [adaptive_neyman(without_levels(*pair)) for pair in zip(profiles, map(np.flatnonzero, breaks), strict=True)]
    return dict(zip(("neyman_statistic", "neyman_p_value"), np.array(tests).T, strict=True))
