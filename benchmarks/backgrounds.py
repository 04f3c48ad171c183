"""Small cohorts on backgrounds of many kinds, some of which the adaptive method does not model."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy.signal import lfilter

from jumpseq.simulate.cohorts import assemble
from jumpseq.simulate.events import add_events
from jumpseq.simulate.noise import background, genome
from jumpseq.simulate.scenarios import Scenario

SAMPLE_COUNTS = (1, 2, 3, 6, 12, 30)
PROBES = 6_000
EVENTS = 10


def gaussian(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    return background(rng, scenario)


def arrays(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    """Waves, probe effects, heavy tails, outliers and holes."""
    return background(rng, replace(scenario, waves=0.5, dirty=True))


def autoregressive(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    """Each sample has its own lag-one correlation, of 0.2 to 0.7."""
    correlations = rng.uniform(0.2, 0.7, scenario.samples)
    return np.array([lfilter([np.sqrt(1 - r**2)], [1, -r], rng.normal(size=scenario.probes)) for r in correlations])


def batches(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    """Three batches, each with probe effects of its own on top of the array's."""
    effects = rng.standard_t(5, size=(3, scenario.probes)) * np.sqrt(3 / 5)
    return 0.8 * arrays(rng, scenario) + 0.6 * effects[rng.integers(3, size=scenario.samples)]


def exomes(rng: np.random.Generator, scenario: Scenario) -> np.ndarray:
    """Each probe has its own noise SD, the same in all samples: log-normal, with a factor of 7 between most."""
    sd = np.exp(rng.normal(0, 0.5, scenario.probes))
    own, shared = rng.normal(size=(scenario.samples, scenario.probes)), rng.normal(size=scenario.probes)
    return (0.9 * own + 0.45 * shared) * sd / np.sqrt(np.mean(sd**2))


BACKGROUNDS: dict[str, Callable[[np.random.Generator, Scenario], np.ndarray]] = {
    kind.__name__: kind for kind in (gaussian, arrays, autoregressive, batches, exomes)
}


def small_cohort(kind: str, seed: int, events: int = EVENTS) -> tuple[xr.Dataset, pd.DataFrame]:
    """A cohort and its true jumps. The number of samples cycles with the seed."""
    rng = np.random.default_rng([seed, list(BACKGROUNDS).index(kind), events])
    scenario = Scenario(SAMPLE_COUNTS[seed % len(SAMPLE_COUNTS)], PROBES, events, (5, 500), chromosomes=3)
    probes, sd = genome(rng, scenario.probes, scenario.chromosomes), rng.uniform(0.12, 0.3, scenario.samples)
    values = BACKGROUNDS[kind](rng, scenario) * sd[:, None]
    return assemble(probes, values, add_events(rng, scenario, probes, values, sd), sd)
