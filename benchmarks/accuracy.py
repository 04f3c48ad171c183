"""How often is the default right, and how often are CBS and ruptures?

jumpseq   the default on every scenario, as means over the seeds
cbs       CBS at its defaults and tuned, on the first seed, beside the default
ruptures  the same for ruptures
real      the trio and the bladder table

The spiked trio and the real cohorts need JUMPSEQ_TEST_DATA.
"""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import xarray as xr

from benchmarks import real_data
from benchmarks.peers import LEAST_CARRIERS, peer_calls, pool_jumps
from benchmarks.scoring import score
from benchmarks.tables import markdown
from jumpseq import call_jumps
from jumpseq.simulate import simulate_cohort

SPIKED = "trio-spiked"
SCENARIOS = ("paper", "flat", "wavy", "single", "rare", "faint", "tumour", "related", SPIKED)
NULLS = ("null-clean", "null-dirty", "null-large")
PEERS = {"cbs": "CBS", "ruptures": "ruptures"}
LEVELS = ("cohort", "sample")


def data_folder() -> Path | None:
    return Path(folder) if (folder := os.environ.get("JUMPSEQ_TEST_DATA")) else None


def cohort_of(scenario: str, seed: int) -> tuple[xr.Dataset, pd.DataFrame]:
    return real_data.spiked_trio(data_folder(), seed) if scenario == SPIKED else simulate_cohort(scenario, seed=seed)


def own_scores(cohort: xr.Dataset, truth: pd.DataFrame, **settings: str) -> dict[str, float]:
    results = call_jumps(cohort, **settings)
    return score(cohort, truth, results.common_jumps, results.sample_jumps)


def own_rows(scenarios: list[str], seeds: list[int], combine: str) -> Iterator[dict[str, str]]:
    for scenario in scenarios:
        mean = pd.DataFrame([own_scores(*cohort_of(scenario, seed), combine=combine) for seed in seeds]).mean()
        row = {"Scenario": scenario, "Jumps called": f"{mean['cohort_calls']:.1f}"}
        for level in LEVELS if scenario not in NULLS else ():
            row[f"{level.title()} F1"] = f"{mean[f'{level}_f1']:.3f}"
            row[f"{level.title()} false share"] = f"{mean[f'{level}_fdp']:.3f}"
        yield row


def peer_rows(peer: str, scenarios: list[str], seed: int) -> Iterator[dict[str, str]]:
    """Tuned is the best F1 of a grid, picked for each cell with the truth in hand."""
    for scenario in scenarios:
        cohort, truth = cohort_of(scenario, seed)
        grid = pd.DataFrame(
            score(cohort, truth, pool_jumps(jumps, cohort, least), jumps)
            for jumps in peer_calls(peer, cohort, tune=scenario not in NULLS)
            for least in LEAST_CARRIERS
        )
        scores = {"jumpseq": own_scores(cohort, truth), peer: grid.iloc[0]}
        if scenario in NULLS:
            cells = {name: f"{each['cohort_calls']:.0f} jumps" for name, each in scores.items()}
        else:
            scores[f"{peer} tuned"] = grid.max()
            cells = {name: f"{each['cohort_f1']:.2f} / {each['sample_f1']:.2f}" for name, each in scores.items()}
        yield {"Scenario": scenario, **cells}


def real_rows(data: Path) -> Iterator[dict[str, str]]:
    for read in (real_data.trio, real_data.bladder):
        cohort, changes = read(data)
        calls = {"jumpseq": call_jumps(cohort).sample_jumps}
        calls |= {peer: next(peer_calls(peer, cohort, tune=False)) for peer in PEERS.values()}
        cells = {
            name: f"{real_data.count_found(changes, jumps, cohort)} among {len(jumps):,} jumps"
            for name, jumps in calls.items()
        }
        yield {"Cohort": read.__name__, "Known changes": str(len(changes)), **cells}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=["jumpseq", *PEERS, "real"])
    parser.add_argument("--scenarios", nargs="+", choices=[*SCENARIOS, *NULLS], default=[*SCENARIOS, *NULLS])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3, 4, 5])
    parser.add_argument("--combine", default="auto", help="for the part jumpseq")
    options, data = parser.parse_args(), data_folder()
    scenarios = [name for name in options.scenarios if data or name != SPIKED]
    if options.part == "jumpseq":
        rows = own_rows(scenarios, options.seeds, options.combine)
    elif options.part in PEERS:
        rows = peer_rows(PEERS[options.part], scenarios, options.seeds[0])
    elif data:
        rows = real_rows(data)
    else:
        parser.error("JUMPSEQ_TEST_DATA does not name the folder of public data")
    print(markdown(list(rows)))


if __name__ == "__main__":
    main()
