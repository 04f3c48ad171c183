"""From segments to gains and losses, and to the regions where they recur."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from jumpseq.cohort import sample_names
from jumpseq.results import COLUMNS
from jumpseq.settings import SelectionSettings


def describe_events(
    segments: pd.DataFrame, cohort: xr.Dataset, selection: SelectionSettings, genes: str | Path | None
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The events, the regions, and each sample's baseline and sex."""
    names = sample_names(cohort)
    ordered = segments.sort_values("seg.mean")
    marks = ordered.groupby("ID")["num.mark"]
    baseline = ordered[marks.cumsum() >= marks.transform("sum") / 2].groupby("ID")["seg.mean"].first().reindex(names)
    level = segments["seg.mean"] - baseline[segments["ID"]].to_numpy()
    kind = np.select([level >= selection.gain_threshold, level <= selection.loss_threshold], ["gain", "loss"], "")
    events = segments.rename(columns={"ID": "sample", "loc.start": "start", "loc.end": "end", "num.mark": "n_probes"})
    events = events.assign(type=kind, mean_log2=level).loc[kind != "", COLUMNS["events"]].reset_index(drop=True)
    regions = events.groupby(["chrom", "start", "end", "type"], sort=False)["sample"]
    regions = regions.agg(n_carriers="size", carriers=",".join).reset_index()
    regions = regions.assign(frequency=regions["n_carriers"] / len(names)).query("n_carriers > 1")[COLUMNS["regions"]]
    return events, regions, pd.DataFrame({"sample": names, "baseline": baseline.to_numpy(), "sex": ""})
