"""Small real data sets that ship with the package. ``data/NOTICE.txt`` gives their licences."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd

from ._checks import whole

__all__ = ["mammals", "midwest_zip_codes", "paper_tree_table", "state_outlines", "world_cities"]


def _read(name: str, **options: Any) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "data" / name, na_filter=False, **options)


def midwest_zip_codes() -> pd.DataFrame:
    """Return the ZIP codes of the twelve Midwestern states, with coordinates from GeoNames.

    The index is the code, as text. The columns are ``city``, ``state``, ``latitude`` and
    ``longitude``. Some codes share one place.

    Examples
    --------
    >>> codes = og.datasets.midwest_zip_codes()
    >>> len(codes), codes.loc["61801", "city"]
    (11544, 'Urbana')
    """
    return _read("midwest_zip_codes.csv.gz", dtype={"zip_code": str}).set_index("zip_code")


def world_cities() -> pd.DataFrame:
    """Return the ``name``, ``latitude`` and ``longitude`` of towns of 5,000 or more (GeoNames).

    Examples
    --------
    >>> og.datasets.world_cities().shape
    (45065, 3)
    """
    return _read("world_cities.csv.gz")


def state_outlines() -> pd.DataFrame:
    """Return the borders of the Midwestern states (US Census Bureau), for drawing maps.

    The columns are ``state``, ``ring``, ``latitude`` and ``longitude``. The rows of one ``ring``
    trace one closed curve.

    Examples
    --------
    >>> og.datasets.state_outlines()["state"].nunique()
    12
    """
    return _read("state_outlines.csv.gz")


def mammals() -> nx.Graph:
    """Return WordNet's hierarchy of nouns under "mammal", as an unweighted tree.

    A node is a word and a sense number. The first node is the root, ``"mammal.n.01"``.

    Examples
    --------
    >>> import networkx as nx
    >>> nx.shortest_path(og.datasets.mammals(), "mammal.n.01", "dog.n.01")
    ['mammal.n.01', 'placental.n.01', 'carnivore.n.01', 'canine.n.02', 'dog.n.01']
    """
    return nx.from_pandas_edgelist(_read("mammals.csv.gz"), "parent", "child")


def paper_tree_table(number: int) -> pd.DataFrame:
    """Return the values printed in one of Tables 1 to 6 of the paper (arXiv:2006.09858).

    Rows are oracles. Tables 1 to 3 have a column for each k, in units of 10⁻³, and Tables 4 to 6
    one for each clique size N, in units of 10⁻². Each three are for maximum degrees 4, 5 and 6.

    Examples
    --------
    >>> float(og.datasets.paper_tree_table(1).loc["H²", 4])
    1.6
    """
    if whole("number", number, 1) > 6:
        raise ValueError(f"The tree tables are numbered 1 to 6; got {number}.")
    rows = _read("paper_tree_tables.csv.gz").query("table == @number")
    table = rows.pivot(index="space", columns="column", values="value").loc[rows["space"].unique()]
    return table.rename_axis(index=None, columns="k" if number <= 3 else "N")
