"""Learn what the samples share: probe effects from neighbouring probes, and waves from neighbouring blocks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

MOST_FACTORS = 10
WAVE_BLOCKS = (8, 32)  # probes
CLIP = 4.0  # SDs; a step or an outlier is one large difference among many
LEAST_PRIVATE_SHARE = 0.1
ITERATIONS = 12
MOST_DIFFERENCES = 16_000


class Factors(NamedTuple):
    """``values / unit`` is ``loading @ tracks`` plus private noise, and ``extraction @ loading`` is the identity."""

    unit: np.ndarray  # each sample's private noise SD
    loading: np.ndarray  # (sample, track)
    extraction: np.ndarray  # (track, sample)

    @property
    def leverage(self) -> np.ndarray:
        """The share of a sample's own signal that goes into the tracks."""
        return np.minimum(np.einsum("kj,jk->k", self.loading, self.extraction), 0.95)


def learn_factors(stretches: Sequence[np.ndarray], noise_sd: np.ndarray) -> Factors:
    """``stretches`` are (sample, probe) matrices, without the steps that are known so far."""
    n_samples = len(noise_sd)
    most = min(n_samples // 2, MOST_FACTORS)
    if not most:
        return Factors(noise_sd, np.zeros((n_samples, 0)), np.zeros((0, n_samples)))
    fine, fine_sd = _standardised(_block_differences(stretches, 1) / noise_sd[:, None].astype(np.float32))
    probe_loading, private = _factor_analysis(fine, max(1, most * 2 // 3))
    private_sd = np.sqrt(private)
    unit = noise_sd * fine_sd * private_sd
    loading = probe_loading / private_sd[:, None]

    for block in WAVE_BLOCKS:
        coarse = _block_differences(stretches, block) / unit[:, None].astype(np.float32)
        loading = np.hstack([loading, _further_loading(coarse, loading, most)])
    basis = np.linalg.qr(loading)[0]
    fine, coarse = np.nan_to_num(fine) / private_sd[:, None], np.nan_to_num(coarse)
    rotation = _separate_scales(basis.T @ fine, basis.T @ coarse)
    return Factors(unit, basis @ np.linalg.inv(rotation), rotation @ basis.T)


def _further_loading(differences: np.ndarray, known: np.ndarray, most: int) -> np.ndarray:
    """What the samples share at another scale, beyond the directions that are known."""
    rows, sd = _standardised(differences)
    loading, private = _factor_analysis(rows, most)
    private_sd = np.sqrt(private)[:, None]
    loading, spanned = loading / private_sd, np.linalg.qr(known / sd[:, None] / private_sd)[0]
    directions, size, _ = np.linalg.svd(loading - spanned @ (spanned.T @ loading), full_matrices=False)
    return directions[:, 1 + size**2 > _noise_edge(*rows.shape)][:, : most - known.shape[1]] * private_sd * sd[:, None]


def _noise_edge(n_samples: int, n_columns: int) -> float:
    """The largest eigenvalue of pure noise (Marchenko and Pastur 1967), with a margin since the columns overlap."""
    return float(1.15 * (1 + np.sqrt(1.5 * n_samples / max(n_columns, 1))) ** 2 + 0.05)


def _block_differences(stretches: Sequence[np.ndarray], block: int) -> np.ndarray:
    """Differences between the means of neighbouring blocks, scaled so that white noise keeps its variance."""
    stride = max(block // 2, sum(stretch.shape[1] for stretch in stretches) // MOST_DIFFERENCES, 1)
    parts = []
    for stretch in stretches:
        means = stretch
        if block > 1:
            seen = ~np.isnan(stretch)
            sums = np.pad(np.cumsum(np.where(seen, stretch, 0), axis=1, dtype=np.float64), ((0, 0), (1, 0)))
            counts = np.pad(np.cumsum(seen, axis=1, dtype=np.int32), ((0, 0), (1, 0)))
            with np.errstate(invalid="ignore"):
                means = (sums[:, block:] - sums[:, :-block]) / (counts[:, block:] - counts[:, :-block])
        parts.append((means[:, block::stride] - means[:, :-block:stride]).astype(np.float32))
    differences = np.hstack(parts) * np.float32(np.sqrt(block / 2))
    return differences[:, np.sum(~np.isnan(differences), axis=0) >= 2]


def _standardised(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Clipped rows of unit variance, and the SD that each had."""
    seen = np.maximum(np.sum(~np.isnan(rows), axis=1, keepdims=True), 1)
    sd = np.sqrt(np.pi / 2) * np.nansum(np.abs(rows), axis=1, keepdims=True) / seen
    for _ in range(2):
        clipped = np.clip(rows, -CLIP * sd, CLIP * sd)
        sd = np.sqrt(np.nansum(clipped**2, axis=1, keepdims=True) / seen)
    sd = np.where(sd > 1e-3, sd, 1.0)
    return (clipped / sd).astype(np.float32), sd[:, 0].astype(np.float64)


def _factor_analysis(rows: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The loadings and private variances of standardised rows.

    Jöreskog's (1967) iteration, with one step of subspace iteration for each eigendecomposition so that the cost is
    linear in the samples.
    """
    n_samples, n_columns = rows.shape
    loading, private = np.zeros((n_samples, 0)), np.ones(n_samples)
    if n_columns < 20:
        return loading, private
    missing = np.nonzero(np.isnan(rows))
    filled = np.nan_to_num(rows)
    absent_share = np.bincount(missing[0], minlength=n_samples) / n_columns
    directions = np.random.default_rng(0).normal(size=(n_samples, min(most + 4, n_samples)))
    for iteration in range(ITERATIONS):
        sd = np.sqrt(private)[:, None]
        directions = np.linalg.qr(directions)[0]
        scores = (directions / sd).T.astype(np.float32) @ filled
        image = (filled @ scores.T) / sd / n_columns + absent_share[:, None] * directions
        strength, turn = np.linalg.eigh(directions.T @ image)
        kept = np.flatnonzero(strength > _noise_edge(n_samples, n_columns))[::-1][:most]
        strength, turn = strength[kept], turn[:, kept]
        loading = sd * (image @ turn) * np.sqrt(strength - 1) / strength
        if iteration >= 2:
            private = np.maximum(1 - np.sum(loading**2, axis=1), LEAST_PRIVATE_SHARE)
            expected = (turn * np.sqrt(strength - 1) / strength).T @ scores
            filled[missing] = np.einsum("ij,ji->i", loading[missing[0]], expected[:, missing[1]])
        directions = image * sd / np.sqrt(private)[:, None]
    return loading, private


def _separate_scales(fine: np.ndarray, coarse: np.ndarray) -> np.ndarray:
    """The mixing of tracks that leaves them uncorrelated at both scales, so that each has a spectrum of its own."""
    ridge = 1e-3 * np.eye(len(fine))
    whitening = np.linalg.inv(np.linalg.cholesky(fine @ fine.T / max(fine.shape[1], 1) + ridge))
    coarse, sd = _standardised(whitening @ coarse)
    coarse = coarse * sd[:, None]
    return np.linalg.eigh(coarse @ coarse.T)[1].T @ whitening
