"""Reproduce Tables 1 and 2 of Xia and Qiu (2015).

python -m benchmarks.jic_paper [--runs 1000]
"""

import argparse
from collections.abc import Mapping
from typing import Any

import numpy as np

from benchmarks.tables import print_table
from jumpseq import jic

JUMPS = np.array([0.3, 0.7])
CELLS = [(case, n) for case in (1, 2, 3) for n in (200, 500, 1000)]
# By penalty, in the order of CELLS: percentages of runs with more and with fewer jumps than two
TABLE_1 = {
    "small": [(2.8, 0.8), (0, 0), (0, 0), (7, 0), (0.4, 0), (0, 0), (6, 1), (0.6, 0), (0.2, 0)],
    "moderate": [(0, 3.4), (0, 0), (0, 0), (1.2, 3.2), (0, 0), (0, 0), (0.8, 5.8), (0, 0), (0, 0)],
    "large": [(0, 46), (0, 5.6), (0, 0), (0, 42), (0, 9.4), (0, 0.8), (0, 49), (0, 9.4), (0, 0.2)],
    "bic": [(31.8, 0), (10.8, 0), (4, 0), (42.8, 0), (15.8, 0), (9.4, 0), (38.8, 0), (25.8, 0), (13.8, 0)],
}
# Mean Hausdorff distances, times 100
TABLE_2 = {
    "small": [1.13, 0.14, 0.07, 1.53, 0.24, 0.09, 1.66, 0.22, 0.09],
    "moderate": [1.73, 0.14, 0.07, 1.95, 0.19, 0.09, 2.77, 0.15, 0.07],
    "large": [14.17, 2.22, 0.07, 14.04, 3.62, 0.41, 15.44, 3.65, 0.15],
    "bic": [4.96, 1.77, 0.57, 7.20, 2.52, 1.62, 6.08, 3.98, 1.93],
}
PUBLISHED = {"procedure": "published"}
VARIANTS: dict[str, Mapping[str, Any]] = {
    "published": PUBLISHED,
    "published, smoothing=1.25": {**PUBLISHED, "smoothing": 1.25},
}
EXTRA_VARIANTS: dict[str, dict[str, Mapping[str, Any]]] = {
    "moderate": {"adaptive": {}},
    "bic": {"published, smoothing=1.25, gamma=1": {**PUBLISHED, "smoothing": 1.25, "gamma": 1}},
}


def curve(x: np.ndarray) -> np.ndarray:
    """Section 4.1."""
    middle = 2 - 3 * x - np.sin((x - 0.3) * np.pi / 0.2)
    continuous = np.where(x < 0.3, 2 - 3 * x, np.where(x < 0.7, middle, x / 2 - 0.45))
    return continuous + (x[:, None] >= JUMPS).sum(axis=1)


def sample(case: int, n: int, rng: np.random.Generator, noise_scale: float = 0.2) -> tuple[np.ndarray, np.ndarray]:
    x = np.arange(1, n + 1) / n
    if case == 2:
        x = np.interp(x, [0, 0.06, 0.94, 1], [0, 0.1, 0.9, 1])  # the quantiles of the design density
    noise = noise_scale * (rng.standard_t(10, n) if case == 2 else rng.normal(size=n))
    if case == 3:
        noise = np.convolve(noise, 0.1 ** np.arange(17))[:n]
    return x, curve(x) + noise


def hausdorff(found: np.ndarray, true: np.ndarray) -> float:
    """NaN if nothing is found."""
    distance = np.abs(found[:, None] - true)
    return max(distance.min(axis=0).max(), distance.min(axis=1).max()) if len(found) else np.nan


def simulate(case: int, n: int, runs: int, noise_scale: float = 0.2, **settings: Any) -> tuple[float, float, float]:
    """The percentages of runs with too many and too few jumps, and the mean Hausdorff distance times 100."""
    rng = np.random.default_rng([case, n])
    found = [jic(*sample(case, n, rng, noise_scale), **settings).locations for _ in range(runs)]
    counts = np.array([len(locations) for locations in found])
    distance = np.nanmean([hausdorff(locations, JUMPS) for locations in found])
    return 100 * np.mean(counts > 2), 100 * np.mean(counts < 2), 100 * distance


def counts(too_many: float, too_few: float, distance: float) -> str:
    return f"{100 - too_many - too_few:.1f} ({too_many:.1f}, {too_few:.1f})"


def print_unit_variance(runs: int) -> None:
    """The paper's Case 2 is no harder than its Case 1, although 0.2 t(10) has a quarter more variance."""
    rows = (
        [penalty, *(counts(*simulate(2, n, runs, 0.2 / 1.25**0.5, penalty=penalty, **PUBLISHED)) for n in (200, 500))]
        for penalty in ("small", "moderate", "large")
    )
    print_table("Case 2 with noise of sd 0.2: percent right (too many, too few)", ["Penalty", "200", "500"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000)
    runs = parser.parse_args().runs
    rows = []
    for penalty in TABLE_1:
        rows.append((penalty, "paper", [(*a, b) for a, b in zip(TABLE_1[penalty], TABLE_2[penalty], strict=True)]))
        for name, settings in (VARIANTS | EXTRA_VARIANTS.get(penalty, {})).items():
            rows.append((penalty, name, [simulate(*cell, runs, penalty=penalty, **settings) for cell in CELLS]))
    header = ["Penalty", "Source", *(f"Case {case}, {n}" for case, n in CELLS)]
    for title, show in (
        ("Table 1: percent right (too many, too few)", counts),
        ("Table 2: mean Hausdorff distance, times 100", lambda too_many, too_few, distance: f"{distance:.2f}"),
    ):
        print_table(title, header, ([*labels, *(show(*cell) for cell in cells)] for *labels, cells in rows))
    print_unit_variance(runs)


if __name__ == "__main__":
    main()
