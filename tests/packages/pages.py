"""Reads code, links and anchors out of the repository's Markdown."""

import re

from markdown_it import MarkdownIt

from support.server import REPOSITORY


def tokens(page):
    return MarkdownIt().enable("table").parse((REPOSITORY / page).read_text("utf-8"))


def blocks(page, language, section=None):
    """The page's fenced blocks in a language, or only those under one heading."""
    found, heading = [], None
    parsed = tokens(page)
    for before, token in zip(parsed, parsed[1:]):
        if before.type == "heading_open":
            heading = token.content
        elif token.type == "fence" and token.info == language and section in (None, heading):
            found.append(token.content)
    assert found, f"{page} has no {language} block under {section or 'any heading'}"
    return found


def install_steps(section):
    return blocks("docs/install.md", "sh", section)


def readme_program(language, address):
    [program] = blocks("README.md", language)
    # Otherwise the program would call whatever server its author has running.
    assert "127.0.0.1:7411" in program
    return program.replace("127.0.0.1:7411", address)


def links(page):
    inline = [child for token in tokens(page) for child in token.children or []]
    return [token.attrGet("href") or token.attrGet("src") for token in inline if token.type in ("link_open", "image")]


def anchors(page):
    """The anchors that GitHub gives the page's headings."""
    found = set()
    parsed = tokens(page)
    for before, token in zip(parsed, parsed[1:]):
        if before.type == "heading_open":
            text = "".join(child.content for child in token.children)
            slug = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            anchor, repeats = slug, 0
            while anchor in found:
                repeats += 1
                anchor = f"{slug}-{repeats}"
            found.add(anchor)
    return found
