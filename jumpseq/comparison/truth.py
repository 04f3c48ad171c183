"""Read the true jumps of a cohort."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from jumpseq.comparison.matching import Genome, Places
from jumpseq.errors import InputError


def locate_truth(truth: str | os.PathLike[str] | pd.DataFrame, genome: Genome) -> tuple[Places, list[str]]:
    if not isinstance(truth, pd.DataFrame):
        if not Path(truth).is_file():
            raise InputError(f"{truth}: there is no such file")
        truth = pd.read_csv(truth, sep="\t", dtype={"sample": str, "chrom": str})
    return genome.locate(truth.astype({"right_pos": np.float64})), []
