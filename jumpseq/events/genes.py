"""The genes that an event or a region overlaps."""

from pathlib import Path

import numpy as np
import pandas as pd

from jumpseq.errors import InputError
from jumpseq.events.gene_file import read_gene_file
from jumpseq.readers.regions import matching_chromosomes
from jumpseq.writers.names import list_item


def read_genes(path: Path, chroms: list[str]) -> pd.DataFrame:
    """gene, chrom, start and end of the genes on the cohort's chromosomes, in its spelling and in genome order."""
    genes = pd.DataFrame(read_gene_file(path))
    names = genes["chrom"].unique().tolist()
    numbers = pd.Index(chroms).get_indexer(matching_chromosomes(names, chroms))
    number = genes["chrom"].map(dict(zip(names, numbers, strict=True)))
    if (number < 0).all():
        raise InputError(
            f"{path} has no gene on the cohort's chromosomes: it names {names[0]!r} where the cohort has "
            f"{chroms[0]!r}; give genes of the same genome, with the same chromosome names"
        )
    genes = genes.assign(chrom=number)[number >= 0].drop_duplicates()
    genes = genes.sort_values(["chrom", "start", "end", "gene"], ignore_index=True)
    return genes.assign(chrom=pd.Index(chroms)[genes["chrom"]])


def name_genes(intervals: pd.DataFrame, genes: pd.DataFrame) -> pd.Series:
    """For each interval, the comma-separated genes that share a base with it, once each and in genome order."""
    listed = np.full(len(intervals), "", dtype=object)
    names = np.array([list_item(name) for name in genes["gene"]], dtype=object)
    genes_on = genes.groupby("chrom").indices
    for chrom, rows in intervals.groupby("chrom").indices.items():
        if chrom not in genes_on:
            continue
        own_names, (starts, ends) = names[genes_on[chrom]], genes[["start", "end"]].iloc[genes_on[chrom]].to_numpy().T
        bounds, same = np.unique(intervals[["start", "end"]].iloc[rows].to_numpy(), axis=0, return_inverse=True)
        firsts = np.searchsorted(np.maximum.accumulate(ends), bounds[:, 0])
        stops = np.searchsorted(starts, bounds[:, 1], "right")
        texts = [
            ",".join(dict.fromkeys(own_names[first:stop][ends[first:stop] >= start].tolist()))
            for start, first, stop in zip(bounds[:, 0], firsts, stops, strict=True)
        ]
        listed[rows] = np.array(texts, dtype=object)[same.ravel()]
    return pd.Series(listed, index=intervals.index, dtype="str")
