"""The Sphinx extension that puts answers first, lends parts between pages, and numbers captions.

A notebook can compute its answer only at its end. In the book, the cell tagged `summary` moves up
to the comment `<!-- answer -->`. A comment such as `<!-- figure of notebooks/05_hybrid: WORDS -->`
stands for a part of another page.
"""

import posixpath
import re
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from acodsa.publishing.borrowing import Site, lacking
from acodsa.publishing.markdown import as_markdown

BORROWED = re.compile(r"<!-- (figure|table|answer) of ([\w/]+)(?:: (.*?))? -->")
CAPTION = re.compile(r'(<figcaption>|<p class="caption-text">)(?!<span class="number">)')
PLACEHOLDER = re.compile(rf"(?m)^{BORROWED.pattern}|^```\{{|\{{cite")
CHAPTER_LINK = re.compile(r' href="(#?(?:[\w.]+/)*\d[\w-]*\.(?:html|ipynb))(#[^"]*)?"')
ARTICLE = "book/article"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", put_the_answer_first)
    app.connect("doctree-read", index_keywords)
    app.connect("html-page-context", leave_out_thebe, priority=900)
    app.connect("build-finished", finish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def put_the_answer_first(_: Sphinx, tree: nodes.document) -> None:
    places = (node for node in tree.findall(nodes.raw) if "<!-- answer -->" in node.astext())
    answers = [node for node in tree.findall(nodes.container) if "tag_summary" in node["classes"]]
    for place, answer in zip(list(places), answers, strict=False):
        answer.parent.remove(answer)
        place.parent.insert(place.parent.index(place), answer)


def index_keywords(app: Sphinx, tree: nodes.document) -> None:
    """A search for one of the `keywords` in a notebook's metadata finds that chapter first."""
    words = app.env.metadata[app.env.docname].get("keywords", "").split(", ")
    tree += addnodes.index(entries=[("single", word, "", "main", None) for word in words if word])


def leave_out_thebe(_app: Sphinx, _name: str, _template: str, context: Any, _tree: Any) -> None:
    """Jupyter Book adds this unused script twice, which is an error in the browser."""
    scripts = context.get("script_files", [])
    scripts[:] = [
        script
        for script in scripts
        if "thebe" not in f"{script.filename}{script.attributes.get('body')}".lower()
    ]


def finish(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.name != "html":
        return
    site = Site(Path(app.outdir))
    files = {name: site.html / f"{name}.html" for name in sorted(app.env.found_docs)}
    texts = {name: file.read_text("utf-8") for name, file in files.items()}
    for name, text in texts.items():
        text = BORROWED.sub(lambda asked, here=name: borrowed(site, here, *asked.groups("")), text)  # type: ignore[misc]
        chapter = app.env.toc_secnumbers.get(name, {}).get("")
        letter = "A" if name == ARTICLE else ""
        texts[name] = numbered(text, f"{chapter[0]}." if chapter else letter)
    for name, text in texts.items():
        if "myst.xref_missing" in app.config.suppress_warnings:  # otherwise one is a fault
            text = without_dead_links(text, files[name].parent)
        files[name].write_text(text, "utf-8")
        source = site.html / "_sources" / f"{name}.md"
        if source.exists() and PLACEHOLDER.search(source.read_text("utf-8")):
            source.write_text(as_markdown(text), "utf-8")


def without_dead_links(text: str, folder: Path) -> str:
    """A link to a chapter that `_toc.yml` leaves out becomes plain text."""
    return CHAPTER_LINK.sub(lambda link: link[0] if (folder / link[1]).exists() else "", text)


def borrowed(site: Site, here: str, kind: str, page: str, word: str) -> str:
    """Another page's part, with links that work from this one."""
    if not (part := site.part(page, kind, word)):
        return lacking(kind)
    for link in part.select("a[href]"):
        if not (url := urlsplit(str(link["href"]))).scheme:
            target = (
                posixpath.join(posixpath.dirname(page), url.path) if url.path else f"{page}.html"
            )
            path = posixpath.relpath(target, posixpath.dirname(here) or ".")
            link["href"] = url._replace(path=path).geturl()
    for number in part.select(".number"):
        number.extract()
    return part.decode_contents() if kind == "answer" else str(part)


def numbered(text: str, prefix: str) -> str:
    """Our tables are Table 6.1 or Table A1, so that a plain Table 5 is always the paper's."""
    counts = Counter[str]()

    def label(caption: re.Match[str]) -> str:
        counts[kind := "Figure" if "fig" in caption[0] else "Table"] += 1
        return f'{caption[0]}<span class="number">{kind} {prefix}{counts[kind]}. </span>'

    return CAPTION.sub(label, text)
