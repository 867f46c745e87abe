"""The best fit so far in each geometry and dimension, each helping to start its neighbours."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ._checks import Array
from ._shapes import Shape
from .spaces import Euclidean, Hyperbolic, Space, Spherical

SIZES = {Spherical: [1.5, 2.4, 2.9, 3.14], Hyperbolic: [2.0, 4.0, 7.0, 11.0]}  # of the starts


class Evidence(Protocol):
    """Data that can be fitted, and split into units: ranked pairs, or questions with votes."""

    n: int
    items: Array  # those in each unit
    comparisons: Array  # how many each unit takes part in
    overlap: int  # how many units a comparison involves

    def subset(self, keep: Array) -> Any: ...
    def can_fit(self, dim: int) -> bool: ...
    def violations(self, shape: Shape) -> Array: ...
    def known_distances(self, guide: Shape | None) -> tuple[Array, Array]: ...
    def descend(self, shape: Shape, bend: bool, final: bool = False) -> Shape: ...
    def influence(self, shape: Shape, gradient: Array) -> Array: ...


def error(data: Evidence, shape: Shape) -> float:
    return float(data.violations(shape).sum() / max(1, data.comparisons.sum()))


def full_table(data: Evidence, guide: Shape | None) -> Array:
    """Distances that follow the data. Where those are silent, the guide's or an item's average."""
    pairs, known = data.known_distances(guide)
    ends = pairs.ravel()
    mean = (np.bincount(ends, known.repeat(2), data.n) + known.mean()) / (
        np.bincount(ends, None, data.n) + 1
    )
    D = (mean[:, None] + mean) / 2 if guide is None else guide.table()
    D[*pairs.T] = D[*pairs.T[::-1]] = known
    np.fill_diagonal(D, 0)
    return D


def factor(space: Space, D: Array, size: float) -> Shape:
    """A start in the space, from the table scaled to this diameter."""
    return Shape.of(space, space._from_distances(D * (size / (D.max() or 1))))


class Ladder:
    """Fits to one part of the data, by (sign of the curvature, dimension). It sees no other."""

    def __init__(self, data: Evidence) -> None:
        self.data = data
        self.fits: dict[tuple[int, int], tuple[float, Shape]] = {}

    def shape(self, sign: int, dim: int) -> Shape:
        """With no fit of its own, a curved space does best by keeping to a tiny, flat patch."""
        return self.fits.get((sign, dim), self.fits[0, dim])[1]

    def best(self, dim: int) -> tuple[float, Shape]:
        return min((fit for (_, d), fit in self.fits.items() if d == dim), key=lambda fit: fit[0])

    def climb(self, dim: int, origin: int | None) -> None:
        """Fit all three geometries in one dimension, from starts that another one suggests."""
        guide = None if origin is None else self.best(origin)[1]
        D = guide.table() if guide and origin and origin > dim else full_table(self.data, guide)
        self._offer(factor(Euclidean(dim), D, 1), False)
        for kind, sizes in SIZES.items():
            if guide and guide.kappa * kind.curvature * D.max() ** 2 > 1e-4:
                sizes = [*sizes, abs(guide.kappa) ** 0.5 * D.max()]
            starts = [factor(kind(dim), D, size) for size in sizes]
            self._offer(min(starts, key=lambda start: error(self.data, start)), True)
        best = self.best(dim)[1]  # flatten it if it is curved, and let it bend if it is flat
        self._offer(replace(best, kappa=0.0), not best.kappa)

    def private(self, dim: int) -> Shape:
        """A flat fit in which each item also has an axis of its own."""
        D = full_table(self.data, None)
        own, shared = D.mean(axis=1) ** 2, Euclidean(dim)._from_distances(D)
        own = np.sqrt(own - own.min() + 0.05 * own.mean())
        flat = self.shape(0, dim).vectors
        starts = [
            Shape(np.c_[shared, own], 0.0, True),
            Shape(np.c_[flat, 0.25 * own / own.mean()], 0.0, True),
        ]
        fits = [self.data.descend(start.tidy(), False) for start in starts]
        return min(fits, key=lambda fit: error(self.data, fit))

    def _offer(self, start: Shape, bend: bool) -> None:
        shape = self.data.descend(start, bend)
        key, found = (int(np.sign(shape.kappa)), shape.vectors.shape[1]), error(self.data, shape)
        if found < self.fits.get(key, (np.inf,))[0]:
            self.fits[key] = found, shape
