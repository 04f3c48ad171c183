"""B-splines on the points of a sequence, broken at its jumps."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, log

import numpy as np
from scipy.interpolate import BSpline

from jumpseq.single.result import Floats
from jumpseq.single.sequence import Sequence
from jumpseq.smoothing.one_sided import Indices
from jumpseq.smoothing.spline_sweep import fit_spline, prefix_fits

NO_INDICES = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class SplineBasis:
    """The basis values of each point, which start at column ``first``.

    A knot of full multiplicity lets the two sides be fitted apart, so this one basis serves for any set of jumps.
    A jump is held as a cut: the index of the first point after it.
    """

    degree: int
    n_knots: int
    first: Indices
    values: Floats
    place: Floats  # each point's position, in knot intervals

    def pieces(self, cuts: list[int]) -> Iterator[slice]:
        return (slice(start, stop) for start, stop in pairwise([0, *cuts, len(self.first)]))

    def fit(self, y: Floats, cuts: list[int]) -> tuple[Floats, Floats]:
        """The fitted curve, and its variance for noise of variance one (Liu et al. 2017, theorem 5)."""
        fitted, variance = np.empty(len(y)), np.empty(len(y))
        for piece in self.pieces(cuts):
            fitted[piece], variance[piece] = fit_spline(self.first[piece], self.values[piece], y[piece])
        return fitted, variance

    def bic(self, y: Floats, cuts: list[int]) -> float:
        """Liu et al. (2017, equation 9), for ``y`` in units of its noise. A jump's position counts as a parameter."""
        rss = sum(prefix_fits(self.first[p], self.values[p], y[p], NO_INDICES)[0][-1] for p in self.pieces(cuts))
        n_parameters = self.n_knots + self.degree + len(cuts) * (self.degree + 2)
        # Fits that are exact but for rounding must tie, so that the simplest wins.
        return log(max(rss / len(y), 1e-6)) + n_parameters * log(len(y)) / len(y)


def make_basis(sequence: Sequence, degree: int, n_knots: int, *, quantiles: bool) -> SplineBasis:
    """Interior knots evenly spaced, or at the ``quantiles`` of the distinct positions."""
    knots = np.arange(n_knots + 2) / (n_knots + 1)
    if quantiles and n_knots:
        distinct = np.append(0.0, sequence.unit[sequence.splits])
        knots = np.interp(knots * (len(distinct) - 1), np.arange(len(distinct)), distinct)
    place = np.interp(sequence.unit, knots, np.arange(n_knots + 2))
    first = np.minimum(place.astype(np.int64), n_knots)
    if degree == 0:
        values = np.ones((len(place), 1))
    elif degree == 1:  # the default search builds many of these, and they need no recursion
        values = np.column_stack((first + 1 - place, place - first))
    else:
        design = BSpline.design_matrix(sequence.unit, np.pad(knots, degree, mode="edge"), degree, extrapolate=True)
        first, values = design.indices[:: degree + 1].astype(np.int64), design.data.reshape(-1, degree + 1)
    return SplineBasis(degree, n_knots, first, values, place)


def published_knot_counts(n_points: int, degree: int) -> range:
    """The numbers of knots that BIC chooses from (Liu et al. 2017, section 3.4); only the cap, if that is lower."""
    rate = n_points ** (1 / (2 * degree + 1))
    most = max(int(min(10 * rate, n_points / 2 - degree - 1)), 0)
    return range(min(ceil(5 * rate), most), most + 1)
