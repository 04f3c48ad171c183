"""Write what `cnvkit.py coverage` and `cnvkit.py reference` would, for three made-up samples. Two share a gain."""

from pathlib import Path

import numpy as np
import pandas as pd

CARRIERS = {"tumour1": True, "tumour2": True, "tumour3": False}
GAIN = "chr1", 20_000_000, 30_000_000


def write_coverage(bins: pd.DataFrame, log2: np.ndarray, path: str) -> None:
    bins.assign(depth=2**log2, log2=log2).round(4).to_csv(path, sep="\t", index=False)


def main() -> None:
    rng = np.random.default_rng(1)
    start = np.tile(np.arange(600) * 100_000, 2)
    on_target = np.arange(len(start)) % 2 == 0
    bins = pd.DataFrame(
        {
            "chromosome": np.repeat(["chr1", "chr2"], 600),
            "start": start,
            "end": start + np.where(on_target, rng.integers(200, 400, len(start)), 90_000),
            "gene": np.where(on_target, "GENE", "Antitarget"),
        }
    )
    bias = rng.normal(0, 0.3, len(bins))
    reference = bins.assign(log2=bias, depth=100.0, spread=rng.uniform(0.08, 0.12, len(bins)))
    reference.round(4).to_csv("reference.cnn", sep="\t", index=False)

    Path("coverage").mkdir(exist_ok=True)
    gained = (bins["chromosome"] == GAIN[0]) & bins["start"].between(*GAIN[1:], inclusive="left")
    for sample, carrier in CARRIERS.items():
        log2 = 7 + bias + rng.normal(0, 0.1, len(bins)) + np.log2(3 / 2) * carrier * gained.to_numpy()
        write_coverage(bins[on_target], log2[on_target], f"coverage/{sample}.targetcoverage.cnn")
        write_coverage(bins[~on_target], log2[~on_target] - 5, f"coverage/{sample}.antitargetcoverage.cnn")


if __name__ == "__main__":
    main()
