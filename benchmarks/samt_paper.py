"""Reproduce Tables 1 to 3 of Jia and Zhang with the published method.

python -m benchmarks.samt_paper [--runs 100] [--data FOLDER]
"""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from jumpseq import call_jumps, make_cohort
from jumpseq.parallel import Executor
from jumpseq.samt.fdr import log_q_values
from jumpseq.samt.published.profile_test import profile_test
from jumpseq.samt.stages import learn_model, plan_windows, search_windows
from jumpseq.settings import SearchSettings

FDR = 0.1
REACH = 2  # probes within which a jump counts as found
BANDWIDTHS = (14, 17, 20)  # 0.01 * 0.85^k of 2,000 probes
# (theta, threshold): the paper's mean count and FDP at each bandwidth
TABLE_1 = {
    (0.0, 0.24): [(20.42, 0.06), (19.77, 0.03), (19.48, 0.01)],
    (0.0, 0.22): [(20.73, 0.09), (20.21, 0.06), (19.64, 0.03)],
    (0.0, 0.20): [(21.85, 0.14), (20.86, 0.09), (20.10, 0.05)],
    (0.0, 0.18): [(21.81, 0.16), (21.61, 0.13), (20.59, 0.08)],
    (0.5, 0.24): [(20.68, 0.10), (20.01, 0.07), (19.62, 0.04)],
    (0.5, 0.22): [(20.29, 0.12), (20.14, 0.09), (19.54, 0.06)],
    (0.5, 0.20): [(20.90, 0.14), (20.65, 0.10), (20.19, 0.07)],
    (0.5, 0.18): [(20.94, 0.15), (20.44, 0.12), (20.26, 0.09)],
}
SIZES = {"I": [-0.5, 0.5], "II": [0, -0.5, 0.5, -1, 1]}
# (case, samples, combine): the paper's mean count, and its coverage of every second jump
TABLE_2 = {
    ("I", 1, "wald"): (18.24, [0.76, 0.78, 0.79, 0.77, 0.90, 0.86, 0.94, 0.95, 0.93, 0.98]),
    ("I", 4, "wald"): (19.34, [0.98, 0.98, 0.97, 0.99, 0.99, 0.96, 0.97, 0.99, 0.96, 1.00]),
    ("I", 4, "sim"): (19.34, [0.97, 0.99, 0.97, 0.99, 0.99, 0.96, 0.97, 0.99, 0.96, 1.00]),
    ("II", 1, "wald"): (16.14, [0.68, 0.72, 0.71, 0.67, 0.68, 0.73, 0.83, 0.79, 0.81, 0.81]),
    ("II", 4, "wald"): (19.19, [0.98, 0.95, 0.96, 0.94, 0.96, 0.99, 0.98, 0.99, 0.99, 0.99]),
    ("II", 4, "sim"): (19.08, [0.96, 0.95, 0.96, 0.94, 0.95, 0.99, 0.98, 0.99, 0.99, 0.99]),
}
TABLE_3 = {"1333-4": 14, "1533-1": 18, "1533-10": 18, "1533-13": 16}


def sequence(
    rng: np.random.Generator, n: int, theta: float, frequency: int, places: np.ndarray, sizes: np.ndarray
) -> np.ndarray:
    t = np.arange(1, n + 1) / n
    phase = rng.uniform(0, 2 * np.pi, 2)
    wave = 0.1 * (np.sin(20 * np.pi * t + phase[0]) + 2 * np.sin(frequency * np.pi * t + phase[1]))
    steps = (np.arange(n)[:, None] >= places) @ sizes
    return wave + steps + rng.normal(0, 0.1 * (1 + theta * np.sin(2 * np.pi * t)))


def found_places(values: np.ndarray, **settings: float | str) -> np.ndarray:
    """The stages of `call_jumps`, without its tables."""
    cohort, search, executor = make_cohort(values), SearchSettings("published", **settings), Executor(cores=1)
    (result,) = search_windows(cohort, learn_model(cohort, search, executor), plan_windows(cohort, search), executor)
    return result.candidates.place[log_q_values(result.candidates.log_p, result.n_tests) <= np.log(FDR)]


def near(places: np.ndarray, others: np.ndarray) -> np.ndarray:
    return (np.abs(places[:, None] - others) <= REACH).any(axis=1)


def simulation_1(theta: float, threshold: float, bandwidth: int, runs: int) -> tuple[float, float]:
    """The mean count and false discovery proportion."""
    scores = []
    for run in range(runs):
        rng = np.random.default_rng([1, run])
        places = 40 * rng.choice(np.arange(1, 50), 20, replace=False)
        values = sequence(rng, 2000, theta, 8, places, rng.choice([-1, -0.5, 0.5, 1], 20))
        found = found_places(values, bandwidth=bandwidth, threshold=threshold)
        scores.append((len(found), np.sum(~near(found, places)) / max(len(found), 1)))
    return tuple(np.mean(scores, axis=0))


def simulation_2(case: str, samples: int, combine: str, runs: int) -> tuple[float, np.ndarray]:
    """The mean count, and the coverage of every second jump."""
    counts, covered = [], []
    for run in range(runs):
        rng = np.random.default_rng([2, run])
        places = 100 * np.arange(20) + rng.integers(1, 101, 20)
        values = [
            sequence(rng, 2048, rng.uniform(0, 0.5), 50, places, rng.choice(SIZES[case], 20)) for _ in range(samples)
        ]
        found = found_places(np.array(values), bandwidth=20, threshold=0.2, combine=combine)
        counts.append(len(found))
        covered.append(near(places[1::2], found))
    return float(np.mean(counts)), np.mean(covered, axis=0)


def rejection_rates(theta: float, n: int, runs: int, levels: tuple[float, ...] = (0.01, 0.05, 0.1)) -> list[float]:
    """Of the Wald test at the middle of a neighbourhood of n probes, in Simulation 1 without jumps."""
    rng, nothing, wald = np.random.default_rng(3), np.zeros(0), []
    for _ in range(runs):
        values = sequence(rng, 2000, theta, 8, nothing, nothing)[500 - n // 2 : 500 + n // 2].astype(np.float32)
        size, variance = profile_test(values, n // 2, max(n // 10, 10), 80)
        wald.append(size**2 / variance)
    return [float(np.mean(stats.chi2.sf(wald, 1) <= level)) for level in levels]


def bladder_counts(data: Path, bandwidth: int | None) -> Iterator[tuple[str, int, int]]:
    """Rows 2 to 2301 as one sequence: each sample's count, and the bandwidth used."""
    table = pd.read_csv(data / "bladder" / "CGHdata.csv").iloc[1:2301]
    for name in TABLE_3:
        results = call_jumps(make_cohort(table[f"{name}_log2ratio"]), method="published", fdr=FDR, bandwidth=bandwidth)
        yield name, len(results.common_jumps), results.run["settings"]["bandwidth"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--data", type=Path, default=os.environ.get("JUMPSEQ_TEST_DATA"))
    args = parser.parse_args()

    print("| theta | Threshold |", *(f"Count, h = {h} | FDP |" for h in BANDWIDTHS), "\n" + "|---" * 8 + "|")
    for (theta, threshold), paper in TABLE_1.items():
        ours = [simulation_1(theta, threshold, bandwidth, args.runs) for bandwidth in BANDWIDTHS]
        cells = [f"{a[0]:.2f} ({b[0]:.2f}) | {a[1]:.2f} ({b[1]:.2f}) |" for a, b in zip(ours, paper, strict=True)]
        print(f"| {theta} | {threshold} |", *cells, flush=True)

    print("\n| Case | Samples | Pooling | Count | Mean coverage | Worst shortfall at one jump |\n" + "|---" * 6 + "|")
    for (case, samples, combine), (paper_count, paper_coverage) in TABLE_2.items():
        count, coverage = simulation_2(case, samples, combine, args.runs)
        print(
            f"| {case} | {samples} | {combine} | {count:.2f} ({paper_count:.2f}) | {coverage.mean():.2f} "
            f"({np.mean(paper_coverage):.2f}) | {max(np.max(paper_coverage - coverage), 0):.2f} |",
            flush=True,
        )

    print("\n| theta | Neighbourhood | Size at 0.01 | at 0.05 | at 0.1 |\n" + "|---" * 5 + "|")
    for theta in (0.0, 0.5):
        for n in (100, 400):
            print(f"| {theta} | {n} |", *(f"{rate:.3f} |" for rate in rejection_rates(theta, n, 40 * args.runs)))

    if args.data:
        print("\n| Sample | Paper | Chosen bandwidth | Count | Count at 20 probes |\n" + "|---" * 5 + "|")
        for (name, count, chosen), (_, fixed, _) in zip(
            *(bladder_counts(args.data, h) for h in (None, 20)), strict=True
        ):
            print(f"| {name} | {TABLE_3[name]} | {chosen} | {count} | {fixed} |")


if __name__ == "__main__":
    main()
