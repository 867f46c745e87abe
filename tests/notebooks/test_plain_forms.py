"""Citations, captions, solutions and links are written plainly, and the book rewrites them."""

import re

import pytest
from chapters import CHAPTERS, ROOT, prose, read, tags
from nbformat.v4 import new_code_cell, new_markdown_cell
from plain_notebooks import (
    CAPTION,
    SECTION_LINK,
    SOLUTION,
    with_captions,
    with_citations,
    with_code_inside_solutions,
    with_slugs,
    works,
)

every_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
LOOKS_CITED = re.compile(r"[A-Z]\w+(?: et al\.)?(?: \(|, )(?:1[89]|20)\d\d[);]")


def text(path):
    return prose(read(path))


@pytest.mark.parametrize(
    "plain, marked",
    [
        ("Turán (1941) proved", "{cite:t}`turan1941external` proved"),
        ("(Tabaghi et al., 2020)", "{cite:p}`tabaghi2020geometry`"),
        ("(Sarkar, 2011; Turán, 1941)", "{cite:p}`sarkar2011low,turan1941external`"),
        ("(Turán, 1942) or f(x, 1941)", "(Turán, 1942) or f(x, 1941)"),
    ],
)
def test_authors_and_years_become_citations(plain, marked):
    assert with_citations(plain) == marked


def test_a_link_to_a_section_gets_the_books_address():
    assert with_slugs("[a](04_maps.ipynb#Is-it-flat?)") == "[a](04_maps.ipynb#is-it-flat)"
    assert with_slugs("[a](https://example.org/#Top)") == "[a](https://example.org/#Top)"


def test_a_caption_moves_into_its_figure():
    figure = new_code_cell(metadata={"mystnb": {"figure": {"name": "fig-a"}}})
    caption = new_markdown_cell("(fig-a)=\n> **Figure.** Two dots.", metadata={"tags": ["caption"]})
    (kept,) = with_captions([figure, caption])
    assert kept.metadata.mystnb.figure == {"name": "fig-a", "caption": "Two dots."}


def test_a_solution_encloses_its_code_and_no_more():
    solution = new_markdown_cell(":::{solution} sum\n:class: dropdown\n\nAdd.\n:::")
    code = [new_code_cell(source, metadata={"tags": ["solution"]}) for source in ("1", "2")]
    cells = with_code_inside_solutions([solution, *code, new_markdown_cell("Next")])
    assert cells[0].source.startswith(":::{solution-start} sum") and "Add." in cells[0].source
    assert [cell.source for cell in cells[1:]] == ["1", "2", ":::{solution-end}\n:::", "Next"]


@every_chapter
def test_every_citation_is_in_the_bibliography_and_the_chapters_list(path):
    lesson, _, references = text(path).partition("## References")
    marked = with_citations(lesson)
    assert LOOKS_CITED.findall(marked) == []
    keys = {key for keys in re.findall(r"\{cite:.\}`(.+?)`", marked) for key in keys.split(",")}
    listed = re.findall(r"^- .*? \((\d{4}|n\.d\.)\)\. ", references, re.M)
    assert sorted(listed) == sorted(year for (_, year), key in works().items() if key in keys)


@every_chapter
def test_a_role_refers_only_to_its_own_chapter(path):
    labels = {*re.findall(r"(?::label: |\$\$ \()([\w-]+)", text(path))}
    for role, target in re.findall(r"\{([\w:]+)\}`(.+?)`", text(path)):
        assert role in {"prf:ref", "eq"} and target in labels


@every_chapter
def test_links_name_sections_as_jupyter_does(path):
    for chapter, anchor in SECTION_LINK.findall(text(path)):
        target = text(path.with_name(chapter) if chapter else path)
        headings = [line.replace(" ", "-") for line in re.findall(r"^#+ (.*)", target, re.M)]
        assert anchor in headings or (not chapter and f"({anchor})=" in target)
    for page in re.findall(r"\]\(\.\./(book/[^)#]+)", text(path)):
        assert (ROOT / page).is_file()


@every_chapter
def test_captions_and_solutions_have_their_plain_forms(path):
    for cell in read(path).cells:
        if "caption" in tags(cell):
            assert CAPTION.fullmatch(cell.source), cell.id
        elif "solution" in tags(cell) and cell.cell_type == "markdown":
            assert SOLUTION.fullmatch(cell.source), cell.id
        elif "solution" in tags(cell) and "check" not in tags(cell):
            assert cell.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
