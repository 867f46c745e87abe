"""RFA beside numpy.linalg.inv, its memory, and imputation beside magic-impute.

Run: python benchmarks/cells.py [speed] [memory] [magic]
"""

import multiprocessing
import resource
import sys
import time
import warnings

import numpy as np
from scipy.spatial.distance import squareform
from sklearn.metrics import euclidean_distances

import ordinal_geometry as og

warnings.filterwarnings("ignore", ".* genes, such as|The graph of cells|Building a kNNGraph")


def timed(function, *args, **options):
    start = time.perf_counter()
    return function(*args, **options), time.perf_counter() - start


def speed() -> None:
    """Our time includes building the graph. NumPy is handed I + L, ready made."""
    counts = og.datasets.kang()
    X = og.cells.prepare(counts[np.random.default_rng(0).permutation(len(counts))[:10_000]]).X
    og.cells.rfa(X[:500])
    for kernel in ("knn", "dense"):
        graph, ours = timed(og.cells.rfa, X, kernel)
        D = euclidean_distances(X)
        A = np.exp(-(D**2) / (2 * graph.sigma**2))
        if kernel == "knn":
            near = D <= np.partition(D, 5)[:, [5]]
            A *= near | near.T
        P, theirs = timed(np.linalg.inv, np.diag(1 + A.sum(axis=1)) - A)
        P = squareform(P, checks=False)
        gap = np.abs(squareform(-graph.to_frame(), checks=False) / P - 1).max()
        error = og.comparison_error(og.SimilarityGraph.from_similarities(P), graph, seed=0)
        print(
            f"{kernel}: {ours:.1f} s against {theirs:.1f} s, {theirs / ours:.1f}x; "
            f"largest relative difference {gap:.0e}; comparisons that differ {error:.0e}"
        )


def large(options: dict) -> None:
    """26,000 simulated cells: Poisson counts about a mixture of two real cells each."""
    rng, real = np.random.default_rng(0), og.datasets.pbmc3k().X
    rates = real[rng.integers(2700, size=26_000)] + real[rng.integers(2700, size=26_000)]
    rates.data = rng.poisson(rates.data / 2).astype(np.float32)
    graph, seconds = timed(og.cells.rfa, og.cells.prepare(rates), **options)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(
        f"{options}: {seconds:.0f} s, peak of the whole process {peak:.1f} GB, {graph}", flush=True
    )


def memory() -> None:
    for options in ({"kernel": "knn"}, {"kernel": "dense"}):
        process = multiprocessing.get_context("spawn").Process(target=large, args=(options,))
        process.start()
        process.join()
        assert process.exitcode == 0, process.exitcode


def magic() -> None:
    from magic import MAGIC

    X = og.cells.prepare(og.datasets.pbmc3k()).X

    def peer(steps: int, k: int, n_pca: int | None, seed: int = 0) -> np.ndarray:
        model = MAGIC(knn=k, t=steps, n_pca=n_pca, random_state=seed, verbose=0)
        return model.fit_transform(X, genes="all_genes")

    def agreement(a: np.ndarray, b: np.ndarray) -> str:
        by_gene = np.median([np.corrcoef(x, y)[0, 1] for x, y in zip(a.T, b.T)])
        return f"{np.corrcoef(a.ravel(), b.ravel())[0, 1]:.4f} (median gene {by_gene:.3f})"

    for steps, k in ((3, 5), (1, 5), (1, 1)):
        ours, theirs = og.cells.impute(X, steps, neighbors=k), peer(steps, k, 100)
        whole = og.cells.impute(X, steps, neighbors=k, n_components=X.shape[1])
        print(
            f"{steps} steps, {k} neighbours: {agreement(ours, theirs)}; "
            f"the peer with itself at another seed {agreement(peer(steps, k, 100, 1), theirs)}; "
            f"both without PCA {agreement(whole, peer(steps, k, None))}"
        )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["speed", "memory"]:
        {"speed": speed, "memory": memory, "magic": magic}[part]()
