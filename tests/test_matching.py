import numpy as np
import pytest

import ordinal_geometry as og

PLANES = og.Oracle.grid(dims=[2])


@pytest.mark.parametrize("oracle", PLANES, ids=str)
@pytest.mark.parametrize("test", ["aggregate", "vote", 20])
def test_each_test_recognises_an_oracles_own_points(oracle, test):
    graph = og.SimilarityGraph.from_points(oracle.sample(3000, seed=0), oracle.space)
    match = og.match_spreads(graph, seed=1, oracles=PLANES, test=test, n_cliques=3000)
    assert match.best == oracle.space and match.table.index[0] == str(oracle)
    assert match.table["votes"].sum() == pytest.approx(17)


def test_search_over_scales():
    truth = og.Oracle(og.Hyperbolic(3), "lognormal", 1.5)
    grid = og.Oracle.grid([3, 30], "lognormal", [0.3, 1.5])
    assert len(grid) == 12
    assert og.match_spreads(truth, seed=0, oracles=grid, n_cliques=5000).oracle == truth


def test_a_tree_gives_column_4_of_the_papers_tables():
    tree = og.SimilarityGraph.from_network(og.trees.random_tree(1000, 4, seed=0))
    match = og.match_spreads(tree, seed=0, n_cliques=20_000)
    paper = [1.6, 2.3, 2.7, 3.0, 1.5, 2.2, 2.6, 2.8, 8.4, 8.4, 8.4, 8.5]
    np.testing.assert_allclose(match.distances[4] * 2000 / 190, paper, atol=0.15)


def test_the_three_tests_can_disagree():
    def spreads(masses, space=None):
        """α_k is 3 with the given mass, for k = 4, 5, 6, and otherwise 4."""
        counts = np.zeros((6, 16), int)
        counts[:, 3] = [100, 100, 100, *masses]
        counts[:, 4] = 100 - counts[:, 3]
        return og.Spreads(counts, 0.0, space and og.Oracle(space))

    h, e, s = (oracle.space for oracle in PLANES)
    rivals = [spreads([0, 0, 90], h), spreads([10, 10, 10], e), spreads([50, 50, 5], s)]
    for test, winner in [("vote", h), ("aggregate", e), (6, s)]:
        match = og.match_spreads(spreads([0, 0, 0]), oracles=rivals, test=test)
        assert match.best == winner
    np.testing.assert_allclose(match.table["aggregate"], [1.05, 0.3, 0.9])


@pytest.mark.parametrize(
    "options, message",
    [
        ({"oracles": []}, "empty"),
        ({"oracles": [og.Euclidean(2)]}, "og.Oracle"),
        ({"oracles": PLANES * 2}, "twice"),
        ({"test": "best"}, "'vote'"),
        ({"test": 21}, "20 items"),
        ({"size": 3}, "at least 4"),
        ({"size": 6, "oracles": [og.Spreads(np.ones((5, 11)), 0, PLANES[0])]}, "one clique size"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        og.match_spreads(PLANES[0], **options)
