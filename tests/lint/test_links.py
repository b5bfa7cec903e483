"""Every relative link in the Markdown leads to a file, and to a heading in it."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
LINK_ATTRIBUTES = {"link_open": "href", "image": "src"}


def blocks(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub names them: no punctuation, and a number on each repeat."""
    tokens = blocks(page)
    seen = Counter()
    for opening, heading in zip(tokens, tokens[1:]):
        if opening.type == "heading_open":
            text = "".join(part.content for part in heading.children)
            name = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            yield f"{name}-{seen[name]}" if seen[name] else name
            seen[name] += 1


def links(page):
    for block in blocks(page):
        for part in block.children or []:
            if part.type in LINK_ATTRIBUTES:
                yield part.attrs[LINK_ATTRIBUTES[part.type]]


def resolves(page, link):
    url = urlsplit(link)
    if url.scheme:
        return True
    target = page.parent / unquote(url.path) if url.path else page
    if not target.exists():
        return False
    return not url.fragment or unquote(url.fragment) in anchors(target)


def dead_links(page):
    return [link for link in links(page) if not resolves(page, link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_dead(page):
    assert dead_links(page) == []


def test_missing_files_and_headings_are_found(tmp_path):
    (tmp_path / "other.md").write_text(
        "# PTPsec's `pmc` IDs\n## Limits\n## Limits\n```sh\n# comment\n```\n"
    )
    page = tmp_path / "page.md"
    page.write_text(
        "# Here\n"
        "[good](#here) [good](other.md#ptpsecs-pmc-ids) [good](other.md#limits-1)\n"
        "[good](https://example.org/none.md) `[code](none.md)`\n"
        "[bad](#limits) [bad](other.md#comment) ![bad](none.svg)\n\n"
        "| Page |\n|---|\n| [bad](gone.md) |\n"
    )
    assert dead_links(page) == ["#limits", "other.md#comment", "none.svg", "gone.md"]
