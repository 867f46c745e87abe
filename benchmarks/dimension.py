"""The search for one dense set beside the paper's random cliques, on trees of 10^4 nodes."""

import os
import time

import pandas as pd

import ordinal_geometry as og

os.environ["TQDM_DISABLE"] = "1"
METHODS = {"search": {}, "cliques": {"trials": 1_000_000}, "degree": {}}
rows = []
for grower in ("breadth-first", "attachment", "uniform"):
    for seed in range(5):
        tree = og.SimilarityGraph.from_network(
            og.trees.random_tree(10_000, 4, method=grower, seed=seed)
        )
        for method, options in METHODS.items():
            og.dimension_bound(tree.subgraph(range(20)), 0, method=method)  # compile first
            start = time.perf_counter()
            bound = og.dimension_bound(tree, seed, method=method, **options)
            rows.append((grower, method, bound.spokes, bound.dim, time.perf_counter() - start))
table = pd.DataFrame(rows, columns=["trees", "method", "spokes", "dim", "seconds"])
print(table.groupby(["trees", "method"], sort=False).agg(["min", "max"]).round(1))
