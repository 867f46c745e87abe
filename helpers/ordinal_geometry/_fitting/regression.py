"""The loss for a noisy ranking: the misfit of a regression of the scores on the lengths.

The stress regresses the other way, which under uneven noise favours a hyperbolic fit. Here each
pair's target is a rising function of its score, and is predicted by a rising function of its
length. That holds at the true shape for any noise that depends on the length alone.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dptsv
from scipy.optimize import nnls

from .._base.checks import Array
from .._base.compiled import compiled
from ..graph._pairs import Ranking
from .descent import Loss

KNOTS = 10  # of the broken line that predicts the targets, with fewer for very few pairs
PAIRS_PER_KNOT = 30
BLUNDER = 3.0  # a residual this many times the usual one gets half its weight
LEAST_NOISE = 0.3  # no pair counts as less noisy than this share of a noisy one


def rank_images(ranking: Ranking, lengths: Array) -> Array:
    """The same lengths, permuted into the data's order. Tied pairs share their mean."""
    return ranking.pooled(np.sort(lengths))


class Regression(Loss):
    """The weighted squared misfit of the rising broken line that best predicts the rank images.

    The targets, knots and weights stay fixed for a round, while the line is refitted at each step.
    A pair weighs less if pairs of its length are noisy, or if it is far off the line.
    """

    def __init__(self, ranking: Ranking, lengths: Array) -> None:
        ordered = np.sort(lengths)
        count = np.clip(len(lengths) // PAIRS_PER_KNOT, 3, KNOTS)
        knots = np.unique(ordered[np.linspace(0, len(lengths) - 1, count).astype(int)])
        self.knots = knots if len(knots) > 1 else np.r_[knots, knots + 1]
        self.widths = np.diff(self.knots)
        self.targets = ranking.pooled(ordered)
        self.floor = len(lengths) * 1e-6

        self.weights = np.ones(len(lengths))
        for _ in range(2):
            residuals, slopes = self._fit_line(lengths)
            noise = self._usual_size(np.abs(residuals), lengths)
            self.misfits = np.abs(residuals) / noise
            self.weights = 1 / (noise**2 + (residuals / BLUNDER) ** 2)
        self.strengths = 2 * self.weights * np.maximum(slopes, 0.1 * slopes.mean() + 1e-3) ** 2

    def _fit_line(self, lengths: Array) -> tuple[Array, Array]:
        """Each pair's residual from the best line, and the line's slope there."""
        piece, part = _place(self.knots, lengths)

        # The normal equations for the heights at the knots, of which each pair sees only two.
        sums = _sums(len(self.knots), piece, part, self.weights, self.targets)
        total, first, second, toward_next, toward_both = sums.T
        diagonal, beside = total - 2 * first + second, (first - second)[:-1]
        diagonal[1:] += second[:-1]
        diagonal += 1e-10 * total.sum() + 1e-13 * diagonal
        moments = toward_both - toward_next
        moments[1:] += toward_next[:-1]

        heights = _rising_solution(diagonal, beside, moments)
        rises = heights[1:] - heights[:-1]
        predicted = heights.take(piece) + part * rises.take(piece)
        return self.targets - predicted, (rises / self.widths).take(piece)

    def _usual_size(self, sizes: Array, lengths: Array) -> Array:
        """The mean size among pairs of about the same length, kept well above zero."""
        piece, _ = _place(self.knots, lengths)
        counts = np.maximum(np.bincount(piece, None, len(self.widths)), 1)
        local = np.bincount(piece, sizes, len(self.widths)) / counts
        least = LEAST_NOISE * np.sort(local)[2 * len(local) // 3] + 1e-9
        return np.interp(lengths, self.knots[:-1] + self.widths / 2, np.hypot(local, least))

    def __call__(self, lengths: Array, link: Array) -> tuple[float, Array, Array]:
        residuals, slopes = self._fit_line(lengths)
        weighted = self.weights * residuals
        return float(weighted @ residuals), -2 * weighted * slopes, link


@compiled
def _place(knots: Array, lengths: Array) -> tuple[Array, Array]:
    """Which piece of the line each length falls on, and how far along it, from 0 to 1."""
    piece, part = np.zeros(len(lengths), np.intp), np.empty(len(lengths))
    for knot in knots[1:-1]:
        for p in range(len(lengths)):
            piece[p] += lengths[p] >= knot
    for p, k in enumerate(piece):
        part[p] = (lengths[p] - knots[k]) / (knots[k + 1] - knots[k])
    return piece, part


@compiled
def _sums(count: int, piece: Array, part: Array, weights: Array, targets: Array) -> Array:
    """For each piece, the weighted sums of 1, part, part², part × target and target."""
    sums = np.zeros((count, 5))
    for p, k in enumerate(piece):
        weighted_part = weights[p] * part[p]
        sums[k, 0] += weights[p]
        sums[k, 1] += weighted_part
        sums[k, 2] += weighted_part * part[p]
        sums[k, 3] += weighted_part * targets[p]
        sums[k, 4] += weights[p] * targets[p]
    return sums


def _rising_solution(diagonal: Array, beside: Array, moments: Array) -> Array:
    """Solve tridiagonal normal equations, among the lists of heights that never fall."""
    heights = dptsv(diagonal, beside, moments)[2]
    if (heights[1:] >= heights[:-1]).all():
        return heights
    root = np.linalg.cholesky(np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1))
    add_up = np.tri(len(heights))  # turns the first height and the rises into heights
    add_up = np.column_stack([add_up, -add_up[:, 0]])  # the first height may be negative
    return add_up @ nnls(root.T @ add_up, np.linalg.solve(root, moments))[0]
