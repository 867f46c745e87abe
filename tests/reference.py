"""The paper's definitions, written as literally as possible, to test against."""

from itertools import combinations

import ordinal_geometry as og

SPACES = [kind(d) for kind in (og.Euclidean, og.Spherical, og.Hyperbolic) for d in (1, 2, 5)]


def spreads_of_list(pairs):
    """Definition 1, for a list of pairs that is already sorted."""
    seen, alpha = set(), []
    for rank, pair in enumerate(pairs, start=1):
        seen.update(pair)
        alpha += [rank] * (len(seen) - len(alpha))
    return alpha


def literal_spreads(D):
    pairs = combinations(range(len(D)), 2)
    return spreads_of_list(sorted(pairs, key=lambda p: D[p[0]][p[1]], reverse=True))
