"""Set-up shared by the unit tests, the doctests and the notebooks."""

import os
import sys

import numpy as np
import pytest

import ordinal_geometry as og

os.environ["TQDM_DISABLE"] = "1"  # a bar appears or not with the speed of the machine


@pytest.fixture(autouse=True)
def _examples(doctest_namespace):
    import matplotlib

    matplotlib.use("agg")
    doctest_namespace.update(np=np, og=og)
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
