"""Point clouds of several shapes in each space form."""

import numpy as np

SHAPES = ["gaussian", "ball", "shell", "cube", "heavy tails", "clusters", "ellipsoid", "arms"]
UNSEEN = ["simplex", "spiral", "two blobs", "lattice", "half ball", "skewed"]
RADIUS = {"euclidean": 1.0, "spherical": 1.5, "hyperbolic": 3.0}


def cloud(space, shape, n, rng, radius=None):
    """Tangent vectors of one shape, scaled so that 95 % lie within the radius, and mapped."""
    d = space.dim
    g = rng.normal(size=(n, d))
    unit = g / np.linalg.norm(g, axis=1, keepdims=True)
    group = rng.integers(5, size=n)
    vectors = {
        "gaussian": g,
        "ball": unit * rng.random((n, 1)) ** (1 / d),
        "shell": unit * rng.uniform(0.8, 1, (n, 1)),
        "cube": rng.uniform(-1, 1, (n, d)),
        "heavy tails": g / np.sqrt(rng.chisquare(3, (n, 1))),
        "clusters": rng.normal(size=(5, d))[group] + 0.15 * g,
        "ellipsoid": g * np.geomspace(1, 0.2, d),
        "arms": unit[group] * rng.random((n, 1)) + 0.03 * rng.normal(size=(n, d)),
    }.get(shape)
    if vectors is None:
        vectors = unseen(shape, g, unit, rng)
    scale = (radius or RADIUS[space.geometry]) / np.quantile(np.linalg.norm(vectors, axis=1), 0.95)
    return space.exp(scale * vectors)


def unseen(shape, g, unit, rng):
    """Shapes that played no part in choosing the method or the thresholds of og.identify."""
    (n, d), t = g.shape, rng.uniform(0, 3 * np.pi, (len(g), 1))
    vectors = {
        "simplex": rng.dirichlet(np.ones(d + 1), n)[:, :d],
        "spiral": t * np.cos(t * (1 + np.arange(d) // 2) + np.pi / 2 * np.arange(d)) + 0.5 * g,
        "two blobs": g + 4 * (rng.random((n, 1)) < 0.3) * np.eye(d)[0],
        "lattice": rng.integers(5, size=(n, d)) + 0.1 * g,
        "half ball": np.c_[np.abs(unit[:, 0]), unit[:, 1:]] * rng.random((n, 1)) ** (1 / d),
        "skewed": rng.exponential(size=(n, d)),
    }[shape]
    return vectors - vectors.mean(axis=0)
