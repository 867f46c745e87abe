"""Embeddings: how often they recover exact data, beside their peers, and at 10,000 items.

Run all three parts, or name some: recovery, peers, large. The second needs scikit-learn and
cblearn, which `make bench` installs in an environment of their own.
"""

import multiprocessing
import os
import sys
import time
import tracemalloc
from itertools import product

import numpy as np
import pandas as pd
from clouds import SHAPES, cloud
from scipy.spatial.distance import squareform
from scipy.stats import rankdata

import ordinal_geometry as og

os.environ["TQDM_DISABLE"] = "1"
KINDS = og.Euclidean, og.Spherical, og.Hyperbolic


def timed(function, *args, **options):
    start = time.perf_counter()
    return function(*args, **options), time.perf_counter() - start


def recover(space, shape, seed):
    X = cloud(space, shape, 200, np.random.default_rng(seed))
    result, seconds = timed(og.embed, og.SimilarityGraph.from_points(X, space), space, seed=seed)
    return str(space), shape, result.error <= 1e-4, result.error, seconds


def recovery():
    cases = list(product([kind(d) for kind in KINDS for d in (2, 5)], SHAPES, range(100, 108)))
    with multiprocessing.Pool() as pool:
        rows = pool.starmap(recover, cases, chunksize=4)
    runs = pd.DataFrame(rows, columns=["space", "shape", "recovered", "error", "seconds"])
    print(runs.groupby("space", sort=False).agg({"recovered": "sum", "seconds": "median"}).round(2))
    print(runs[~runs["recovered"]], f"\nrecovered {runs['recovered'].sum()} of {len(runs)}")


def peers():
    from cblearn.embedding import SOE
    from sklearn.manifold import MDS

    space, rows = og.Euclidean(3), []
    for seed in range(3):
        rng = np.random.default_rng(seed)
        D = space.distances(rng.normal(size=(1000, 3)))
        graph = og.SimilarityGraph.from_dissimilarities(D)
        a, b, c = rng.integers(1000, size=(3, 100_000))
        triplets = np.where(D[a, b] < D[a, c], [a, b, c], [a, c, b]).T
        triplets = triplets[(a != b) & (a != c) & (b != c)]
        mds = MDS(3, metric_mds=False, metric="precomputed", init="classical_mds", n_init=1)
        methods = {
            "stress": (lambda g, s: og.embed(g, space, seed=s).points, graph, seed),
            "projections": (lambda g, s: og.embed(g, space, "projections", s).points, graph, seed),
            "scikit-learn MDS on ranks": (mds.fit_transform, squareform(rankdata(squareform(D)))),
            "scikit-learn MDS on square roots": (mds.fit_transform, np.sqrt(D)),
            # Given the true distances, its classical start is already the answer.
            "scikit-learn MDS on distances": (mds.fit_transform, D),
            "cblearn SOE": (SOE(3, n_init=1, random_state=seed).fit_transform, triplets),
        }
        og.embed(graph.subgraph(range(310)), space, seed=0)  # compile first
        for name, call in methods.items():
            points, seconds = timed(*call)
            error = og.comparison_error(graph, og.SimilarityGraph.from_points(points))
            rows.append((name, error, seconds))
    table = pd.DataFrame(rows, columns=["method", "error", "seconds"])
    print(table.groupby("method", sort=False).agg(["median", "max"]).map("{:.2g}".format))


def large():
    for kind, noisy in product(KINDS, (False, True)):
        space = kind(3)
        X = cloud(space, "gaussian", 10_000, np.random.default_rng(0))
        graph = og.SimilarityGraph.from_points(X, space)
        graph = og.noise.additive(graph, 20, seed=0) if noisy else graph
        graph = og.SimilarityGraph.from_dissimilarities(graph.to_frame())
        tracemalloc.start()
        result, seconds = timed(og.embed, graph, space, seed=0)
        peak = tracemalloc.get_traced_memory()[1] / 1e9
        tracemalloc.stop()
        print(f"{'noisy' if noisy else 'exact'}, {seconds:.0f} s, {peak:.2f} GB: {result}")


if __name__ == "__main__":
    parts = {"recovery": recovery, "peers": peers, "large": large}
    for name in sys.argv[1:] or parts:
        parts[name]()
