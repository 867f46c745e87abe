"""Embedding the materials triplets, beside cblearn. Run with cblearn 0.4.0 installed."""

import time

import numpy as np
import pandas as pd
from cblearn.embedding import SOE, TSTE

import ordinal_geometry as og

train, test = (og.datasets.materials(split).to_numpy()[:, :3] for split in ("train", "test"))


def ours(space):
    return lambda T, seed: og.embed(og.Comparisons.from_triplets(T), space, seed=seed).distances()


def peer(kind):
    return lambda T, seed: og.Euclidean(5).distances(kind(5, random_state=seed).fit_transform(T))


def accuracy(D, T):
    return np.mean(D[T[:, 0], T[:, 1]] < D[T[:, 0], T[:, 2]])


methods = {f"og.embed, {s}": ours(s) for s in (og.Euclidean(5), og.Spherical(5), og.Hyperbolic(5))}
methods |= {"cblearn SOE": peer(SOE), "cblearn t-STE": peer(TSTE)}
methods["og.embed, E⁵"](train, 0)  # compile first
rows = []
for seed in range(3):
    for name, method in methods.items():
        start, D = time.perf_counter(), method(train, seed)
        rows.append((name, accuracy(D, test), time.perf_counter() - start))
table = pd.DataFrame(rows, columns=["method", "accuracy", "seconds"])
print(table.groupby("method", sort=False).agg(["median", "min", "max"]).round(4).to_string())

fold = np.random.default_rng(1).permutation(len(train)) % 8
for name in ("og.embed, E⁵", "cblearn t-STE"):
    scores = [accuracy(methods[name](train[fold != k], k), train[fold == k]) for k in range(8)]
    print(f"{name}, eight-fold cross-validation on the training triplets: {np.mean(scores):.4f}")
