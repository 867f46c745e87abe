"""A Sphinx directive that puts a playground, with a challenge, on a page that is no notebook."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import ordinal_geometry as og


class Playground(SphinxDirective):
    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        for source in (Path(og.__file__).parent / "web").iterdir():
            self.env.note_dependency(str(source))
        widget = og.plot.playground(og.Euclidean(2), challenge=self.arguments[0])
        return [nodes.raw("", widget.html, format="html")]


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("playground", Playground)
    return {"parallel_read_safe": True}
