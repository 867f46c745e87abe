"""Point clouds of several shapes in each space form."""

import numpy as np

SHAPES = ["gaussian", "ball", "shell", "cube", "heavy tails", "clusters", "ellipsoid", "arms"]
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
    }[shape]
    scale = (radius or RADIUS[space.geometry]) / np.quantile(np.linalg.norm(vectors, axis=1), 0.95)
    return space.exp(scale * vectors)
