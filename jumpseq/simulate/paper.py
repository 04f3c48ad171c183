"""The cohort of Jia and Zhang's Simulation 2, Case II."""

import numpy as np
import pandas as pd

from jumpseq.simulate.events import Jump

SAMPLES = 4
PROBES = 2048
NOISE_SD = 0.1


def paper_cohort(rng: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray, list[Jump], np.ndarray]:
    """Return the probes, the values, the jumps and each sample's noise SD."""
    time = np.arange(1, PROBES + 1) / PROBES
    places = 100 * np.arange(20) + rng.integers(1, 101, size=20)
    values, jumps = np.empty((SAMPLES, PROBES)), []
    for sample in range(SAMPLES):
        phase = rng.uniform(0, 2 * np.pi, size=2)
        wave = np.sin(20 * np.pi * time + phase[0]) + 2 * np.sin(50 * np.pi * time + phase[1])
        spread = NOISE_SD * (1 + rng.uniform(0, 0.5) * np.sin(2 * np.pi * time))
        values[sample] = 0.1 * wave + rng.normal(0, spread)
        for place, size in zip(places, rng.choice([0, -0.5, 0.5, -1, 1], size=20), strict=True):
            values[sample, place:] += size
            if size:
                jumps.append(Jump(sample, int(place), float(size)))
    probes = pd.DataFrame({"chrom": "chr1", "pos": 1000 * np.arange(1, PROBES + 1)})
    return probes, values, jumps, np.full(SAMPLES, NOISE_SD)
