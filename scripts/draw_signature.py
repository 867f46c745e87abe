"""Draw the figure of the README and of the book's opening page."""

from pathlib import Path

import ordinal_geometry as og

og.plot.use_style()
sources = [*og.Oracle.grid(dims=[2]), og.SimilarityGraph.from_network(og.datasets.mammals())]
samples = [og.sample_spreads(source, n_cliques=1_000_000, seed=0) for source in sources]
ax = og.plot.spreads(*samples, label="WordNet's mammals")
ax.set_xlabel(r"ordinal spread $\alpha_{20}$")
ax.figure.set_size_inches(7.5, 2.6)
ax.figure.savefig(Path(__file__).parents[1] / "book" / "_static" / "signature.png")
