"""Execute notebooks in place, storing their outputs but no timings or progress bars."""

import os
import sys
import time

import nbformat
from nbclient import NotebookClient

os.environ["TQDM_DISABLE"] = "1"
for path in sys.argv[1:]:
    start, notebook = time.perf_counter(), nbformat.read(path, as_version=4)
    folder = {"metadata": {"path": os.path.dirname(path) or "."}}
    NotebookClient(notebook, record_timing=False, coalesce_streams=True, resources=folder).execute()
    nbformat.write(notebook, path)
    print(f"{path}: {time.perf_counter() - start:.0f} s")
