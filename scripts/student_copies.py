"""Write copies of the chapters without their solutions: student_copies.py FOLDER."""

import hashlib
import json
import re
import sys
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import nbformat
from chapters import CHAPTERS, read, tags
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

EXERCISE = re.compile(r":::\{exercise\}\n:label: \S+\n(.*?)\n:::", re.DOTALL)


def fingerprint(notebook: NotebookNode) -> str:
    """Changes when anyone types in the notebook."""
    sources = json.dumps([cell.source for cell in notebook.cells])
    return hashlib.sha256(sources.encode()).hexdigest()


def student_copy(path: Path, numbers: Iterator[int]) -> NotebookNode:
    """The chapter with an empty answer in place of each solution, made to stand alone.

    It links only to other chapters, and its exercises take the next of the book's numbers.
    """
    notebook, cells = read(path), []
    for cell in notebook.cells:
        if "solution" in tags(cell):
            if cell.cell_type == "markdown":
                cells.append(new_markdown_cell("*Your answer:*", id=f"{cell.id}-words"))
                cells.append(new_code_cell(id=f"{cell.id}-code"))
            continue
        cells.append(cell)
        if cell.cell_type == "markdown":
            text = re.sub(r"\[([^][]+)\]\(\.\./book/[^)]+\)", r"\1", cell.source)
            cell.source = EXERCISE.sub(lambda m: f"### Exercise {next(numbers)}\n{m[1]}", text)
    notebook.cells = cells
    notebook.metadata["student_copy"] = fingerprint(notebook)
    return notebook


def untouched(path: Path) -> bool:
    """Whether the file is a copy that we wrote, and that nobody has edited."""
    try:
        notebook = read(path)
    except (ValueError, AttributeError, nbformat.ValidationError):
        return False
    return notebook.metadata.get("student_copy") == fingerprint(notebook)


def write_copies(folder: Path) -> None:
    targets = {path: folder / path.name for path in CHAPTERS}
    if edited := [t.name for t in targets.values() if t.exists() and not untouched(t)]:
        sys.exit(
            f"Nothing was written, since {folder} holds work that would be lost: "
            f"{', '.join(edited)}. Move it, or choose another folder."
        )
    if folder.is_file():
        sys.exit(f"{folder} is a file. Name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    numbers = count(1)
    for path, target in targets.items():
        nbformat.write(student_copy(path, numbers), target)
    print(f"Wrote {len(targets)} notebooks without solutions to {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    write_copies(Path(sys.argv[1]))
