"""What a cohort looks like without any jump."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from jumpseq.simulate.scenarios import Scenario


def genome(rng: np.random.Generator, probes: int, chromosomes: int) -> pd.DataFrame:
    """Unevenly spaced probes (``chrom``, ``pos``) on chromosomes of equal probe count."""
    per_chromosome = probes // chromosomes
    gaps = 100 + rng.exponential(5_000, size=(chromosomes, per_chromosome)).astype(int)
    names = np.repeat([f"chr{number + 1}" for number in range(chromosomes)], per_chromosome)
    return pd.DataFrame({"chrom": names, "pos": gaps.cumsum(axis=1).ravel()})


def smooth_noise(rng: np.random.Generator, probes: int) -> np.ndarray:
    """A unit-variance wave that mixes a short and a long length scale."""
    scales = rng.uniform(15, 40), rng.uniform(100, 300)
    short, long = (gaussian_filter1d(rng.normal(size=probes), scale, mode="wrap") for scale in scales)
    wave = short / short.std() + long / long.std()
    return (wave - wave.mean()) / wave.std()


def background(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    """Unit noise of shape (samples, probes), plus waves: two that the cohort shares and one of each sample's own."""
    shape = scenario.samples, scenario.probes
    values = rng.normal(size=shape)
    if scenario.dirty:
        spread = np.exp(0.2 * smooth_noise(rng, scenario.probes))
        own, probe_effect = rng.standard_t(5, size=shape), rng.standard_t(5, size=scenario.probes)
        loading = rng.uniform(0.35, 0.8, size=(scenario.samples, 1))  # correlation near 0.33, as on real arrays
        values = (np.sqrt(1 - loading**2) * own + loading * probe_effect) * np.sqrt(3 / 5) * spread
        values += (rng.random(shape) < 0.001) * rng.choice([-10.0, 6.0], size=shape)
        values[rng.random(shape) < 0.01] = np.nan
    if scenario.waves:
        shared = np.stack([smooth_noise(rng, scenario.probes) for _ in range(2)])
        for row in values:
            row += scenario.waves * rng.normal([0.7, 0.0], [0.4, 0.3]) @ shared
            row += scenario.waves * 0.5 * smooth_noise(rng, scenario.probes)
    return values
