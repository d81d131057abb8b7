import subprocess
from urllib.parse import unquote, urlsplit

from pages import anchors, links
from support.server import REPOSITORY

PAGES = subprocess.check_output(["git", "ls-files", "*.md"], cwd=REPOSITORY, text=True).splitlines()


def resolves(page, link):
    url = urlsplit(link)
    source = REPOSITORY / page
    target = (source.parent / unquote(url.path)).resolve() if url.path else source
    if not (target.is_relative_to(REPOSITORY) and target.exists()):
        return False
    return not url.fragment or unquote(url.fragment) in anchors(target)


def test_relative_links_and_anchors_resolve():
    relative = [(page, link) for page in PAGES for link in links(page) if not urlsplit(link).scheme]
    broken = [f"{page}: {link}" for page, link in relative if not resolves(page, link)]

    assert relative
    assert not broken, "\n".join(broken)


def test_the_readme_leads_to_every_page():
    assert {page for page in PAGES if page.startswith("docs/")} - set(links("README.md")) == set()
