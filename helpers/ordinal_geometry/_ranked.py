"""Ranked pairs as evidence for ``identify``: how a shape is started, fitted and scored on them."""

from __future__ import annotations

import numpy as np

from ._checks import Array
from ._pairs import Ranking
from ._regression import Linearised, Margins, Regression, Thresholds, dealt, minimise
from ._shapes import Shape


class AllPairs:
    """The units of this evidence are the pairs."""

    def __init__(self, ranking: Ranking) -> None:
        self.ranking, self.n = ranking, ranking.n
        self.items, self.comparisons = ranking.pairs, ranking.comparisons
        self.overlap = 2  # a comparison is counted at both of its pairs

    def subset(self, keep: Array) -> AllPairs:
        return AllPairs(self.ranking.subset(keep))

    def can_fit(self, dim: int) -> bool:
        """Whether there are two pairs for each coordinate that matters."""
        return dim < self.n / 2 and 2 * (self.n * dim - dim * (dim + 1) / 2) <= len(self.items) + 4

    def violations(self, shape: Shape) -> Array:
        return self.ranking.violations(shape.chords(self.items))

    def known_distances(self, guide: Shape | None) -> tuple[Array, Array]:
        """Pairs, and distances for them that follow the data, on the guide's scale."""
        if guide is None:  # as if spread evenly over a disc
            return self.items, np.sqrt(self.ranking.share)
        return self.items, dealt(self.ranking, guide.distances(self.items))

    def descend(self, shape: Shape, bend: bool, final: bool = False) -> Shape:
        """Regression, and then the method for exact data if they turn out to be exact."""
        rough, sharp = ((30, 0.1), (50, 1)) if final else ((15, 3), (8, 30))  # rounds, gain
        if not final or self._method(shape) is Regression:
            shape = minimise(Regression, shape, self.ranking, bend, *rough)
        method = self._method(shape)
        if method is Thresholds or final and method is Margins:
            sharper = minimise(method, shape, self.ranking, bend, *sharp)
            return min(sharper, shape, key=lambda fit: self.violations(fit).sum())
        return shape

    def _method(self, shape: Shape) -> type[Linearised]:
        m, levels, misses = len(self.items), self.ranking.level[-1] + 1, self.violations(shape)
        if levels > 0.99 * m > 200 and misses.mean() < 2:  # pairs are nearly in their places
            return Margins
        if 2 < levels < m / 20 and misses.sum() < 0.1 * self.comparisons.sum() / max(levels, 10):
            return Thresholds
        return Regression

    def influence(self, shape: Shape, gradient: Array) -> Array:
        """How far each pair's noise moves a quantity that has this gradient, to first order."""
        problem = self._method(shape)(shape, self.ranking, True)
        noise = problem.residuals
        if isinstance(problem, Regression):  # even exact data place a pair only to within a rank
            rank = problem.scales * np.ptp(problem.targets) / len(noise)
            noise = np.where(np.abs(noise) > rank, noise, rank * (-1) ** np.arange(len(noise)))
        return problem.push(problem.solve(gradient, 1e-9, 300, 1e-3)) * noise
