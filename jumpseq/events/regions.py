"""Where gains, or losses, recur: the peaks of the number of samples that carry one."""

import numpy as np
import pandas as pd

from jumpseq.events.segments import Segments
from jumpseq.writers.names import list_item

LEAST_CARRIERS = 2
PLATEAU = 0.8  # a region reaches as far as this share of its summit's count, so that a few stray ends do not cut it


def recurrent_regions(altered: Segments, samples: pd.Index) -> pd.DataFrame:
    """From the unbroken stretches of one type of event: chrom, start, end, n_carriers, frequency and carriers."""
    # Walk along the genome, one end of a stretch at a time. Two stretches that only touch do not overlap.
    n = len(altered.start)
    stop = altered.end + 1 if altered.end.dtype.kind in "iu" else np.nextafter(altered.end, np.inf)
    change = np.repeat([1, -1], n)
    order = np.lexsort((change, np.concatenate([altered.start, stop]), np.tile(altered.chrom, 2)))
    first, last = _plateaus(np.cumsum(change[order]))
    opener, closer = order[first], order[last] - n

    step = np.argsort(order)
    begins, stops = np.searchsorted(last, step[:n], "right"), np.searchsorted(first, step[n:])
    stretch = np.repeat(np.arange(n), stops - begins)
    region = np.arange(len(stretch)) - np.repeat(np.cumsum(stops - begins) - stops, stops - begins)
    region_start, region_stop = altered.start[opener], stop[closer]
    overlap = np.minimum(stop[stretch], region_stop[region]) - np.maximum(altered.start[stretch], region_start[region])
    pairs, pair = np.unique(region * len(samples) + altered.sample[stretch], return_inverse=True)
    region, sample = np.divmod(pairs, len(samples))
    carries = 2 * np.bincount(pair, overlap) >= (region_stop - region_start)[region]

    n_carriers = np.bincount(region[carries], minlength=len(first))
    names = np.array([list_item(name) for name in samples], dtype=object)[sample[carries]]
    carriers = [",".join(part) for part in np.split(names, np.cumsum(n_carriers))[:-1]]
    regions = pd.DataFrame(
        {
            "chrom": altered.chrom[opener],
            "start": region_start,
            "end": altered.end[closer],
            "n_carriers": n_carriers,
            "frequency": n_carriers / len(samples),
            "carriers": pd.array(carriers, dtype="str"),
        }
    )
    return regions[n_carriers >= LEAST_CARRIERS]


def _plateaus(count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The steps that open and close each run of counts near a summit that holds no higher one. No two overlap."""
    is_summit = (count > np.roll(count, 1)) & (count > np.roll(count, -1)) & (count >= LEAST_CARRIERS)
    found = [np.empty((0, 2), dtype=np.intp)]
    for height in np.unique(count[is_summit]):
        edges = np.flatnonzero(np.diff(count >= PLATEAU * height, prepend=False))
        found.append(edges.reshape(-1, 2)[np.maximum.reduceat(count, edges)[::2] == height])
    first, last = np.sort(np.concatenate(found), axis=0).T
    return first, last
