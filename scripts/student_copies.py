"""Write copies of the chapters without their solutions: student_copies.py FOLDER."""

import hashlib
import json
import re
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

CHAPTERS = Path(__file__).parents[1] / "notebooks"


def fingerprint(notebook: NotebookNode) -> str:
    """Changes when anyone types in the notebook."""
    sources = json.dumps([cell.source for cell in notebook.cells])
    return hashlib.sha256(sources.encode()).hexdigest()


def student_copy(path: Path) -> NotebookNode:
    """The chapter, with an empty answer in place of each solution."""
    notebook, cells = nbformat.read(path, as_version=4), []
    for cell in notebook.cells:
        if "solution" not in cell.metadata.get("tags", []):
            if cell.cell_type == "markdown":  # the book's other pages do not come along
                cell.source = re.sub(r"\[([^][]+)\]\(\.\./book/[^)]+\)", r"\1", cell.source)
            cells.append(cell)
        elif re.search(r"\{solution(-start)?\}", cell.source):
            cells.append(nbformat.v4.new_markdown_cell("*Your answer:*", id=f"{cell.id}-words"))
            cells.append(nbformat.v4.new_code_cell(id=f"{cell.id}-code"))
    notebook.cells = cells
    notebook.metadata["student_copy"] = fingerprint(notebook)
    return notebook


def untouched(path: Path) -> bool:
    """Whether the file is a copy that we wrote, and that nobody has edited."""
    try:
        notebook = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        return False
    return notebook.metadata.get("student_copy") == fingerprint(notebook)


def write_copies(folder: Path) -> None:
    targets = {path: folder / path.name for path in sorted(CHAPTERS.glob("*.ipynb"))}
    if edited := [t.name for t in targets.values() if t.exists() and not untouched(t)]:
        sys.exit(
            f"Nothing was written, since {folder} holds work that would be lost: "
            f"{', '.join(edited)}. Move it, or choose another folder."
        )
    if folder.is_file():
        sys.exit(f"{folder} is a file. Name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, target in targets.items():
        nbformat.write(student_copy(path), target)
    print(f"Wrote {len(targets)} notebooks without solutions to {folder}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    write_copies(Path(sys.argv[1]))
