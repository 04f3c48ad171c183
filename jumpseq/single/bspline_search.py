"""Insert jumps into one spline basis, one at a time, while the DRSS test finds any."""

from bisect import bisect

import numpy as np
from scipy.special import chdtri, chndtrix

from jumpseq.single.bspline_basis import NO_INDICES, SplineBasis
from jumpseq.single.result import Floats
from jumpseq.single.sequence import Sequence
from jumpseq.smoothing.spline_sweep import split_gains


class JumpSearch:
    """The DRSS of a break before each point, given the jumps so far, for ``y`` in units of its noise.

    A jump changes only the piece that it cuts, so only that piece is swept again.
    """

    def __init__(
        self,
        sequence: Sequence,
        y: Floats,
        basis: SplineBasis,
        *,
        variant: str,
        alpha: float,
        neighbourhood: float,
        min_points: int,
    ) -> None:
        self.basis = basis
        self._y, self._alpha, self._min_points, self._variant = y, alpha, min_points, variant
        self._central_threshold = float(chdtri(basis.degree + 1, alpha))
        self._can_cut = np.zeros(len(y))
        self._can_cut[sequence.splits] = 1.0
        self._n_splits = len(sequence.splits)
        middle = np.append(0.0, (basis.place[:-1] + basis.place[1:]) / 2)
        self._near_start = np.searchsorted(basis.place, middle - neighbourhood)
        self._near_stop = np.searchsorted(basis.place, middle + neighbourhood, side="right")
        if variant == "II":
            n_far = len(y) - (self._near_stop - self._near_start)
            self._far_scale = self._can_cut * len(y) / np.maximum(n_far, 1)

    def drss(self, start: int, stop: int) -> Floats:
        """The statistic for each cut of one piece."""
        piece = slice(start, stop)
        return split_gains(self.basis.first[piece], self.basis.values[piece], self._y[piece], NO_INDICES, NO_INDICES)[0]

    def add_jumps(self, cuts: list[int], *, stop_near_jump: bool) -> list[int]:
        """Steps 1 to 5 of Liu et al. (2017, section 3.2), from these cuts on."""
        edges = [0, *cuts, len(self._y)]
        pieces = [self._sweep(piece.start, piece.stop) for piece in self.basis.pieces(cuts)]
        while True:
            gain, cut, _ = max(pieces)
            if gain <= self._central_threshold or gain <= self._threshold(sum(piece[2] for piece in pieces)):
                break
            after = bisect(edges, cut)
            start, stop = edges[after - 1], edges[after]
            near = (start > 0 and start >= self._near_start[cut]) or self._near_stop[cut] > stop
            if stop_near_jump and near:
                break
            pieces[after - 1 : after] = self._sweep(start, cut), self._sweep(cut, stop)
            edges.insert(after, cut)
        return edges[1:-1]

    def review_jumps(self, cuts: list[int]) -> list[int]:
        """Move each jump to the best place between its neighbours, and drop those that they make needless."""
        kept = [0]
        for stop in [*cuts, len(self._y)][1:]:
            gain, cut = self._best_cut(self.drss(kept[-1], stop), kept[-1])
            if gain > self._central_threshold:
                kept.append(cut)
        return kept[1:]

    def _sweep(self, start: int, stop: int) -> tuple[float, int, float]:
        """A piece's largest DRSS, its cut, and the piece's share of the sum that estimates the noncentrality."""
        piece = slice(start, stop)
        if self._variant == "I":
            gain = self.drss(start, stop)
            return *self._best_cut(gain, start), float(gain @ self._can_cut[piece])
        near = self._near_start[piece] - start, self._near_stop[piece] - start
        gain, far_gain = split_gains(self.basis.first[piece], self.basis.values[piece], self._y[piece], *near)
        return *self._best_cut(gain, start), float(far_gain @ self._far_scale[piece])

    def _best_cut(self, gain: Floats, start: int) -> tuple[float, int]:
        low, high = self._min_points, len(gain) - self._min_points + 1
        if low >= high:
            return 0.0, start
        allowed = gain[low:high] * self._can_cut[start + low : start + high]
        best = int(allowed.argmax())
        return float(allowed[best]), start + low + best

    def _threshold(self, total: float) -> float:
        """The quantile of the noncentral chi-squared whose mean is the mean DRSS."""
        df = self.basis.degree + 1
        noncentrality = total / self._n_splits - df
        if noncentrality <= 0:
            return self._central_threshold
        return float(chndtrix(1 - self._alpha, df, noncentrality))
