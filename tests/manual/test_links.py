"""Every link and anchor resolves, no page is out of reach, and the README quotes its figures truly."""

import re

import pytest

from tests.support.pages import PAGES, ROOT, anchors, links, name_of

_NUMBER = r"\d+(?:[.,]\d+)*"


def targets(page):
    """(link, file, anchor) for each link that stays within the project."""
    for link in links(page.read_text("utf-8")):
        if not re.match(r"\w+:", link):
            path, _, anchor = link.partition("#")
            yield link, (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_each_link_leads_somewhere(page):
    broken = [
        link
        for link, file, anchor in targets(page)
        if not file.exists() or (anchor and anchor not in anchors(file.read_text("utf-8")))
    ]
    assert not broken


def test_each_page_and_picture_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached.add(file)
            waiting += [target for _, target, _ in targets(file)] if file in PAGES else []
    assert not {file for file in (ROOT / "docs").rglob("*.*")} - reached


def test_links_and_anchors_are_read_as_github_reads_them():
    text = '# A ±1° `b_c`, [d](e.md)\n## X\n## X\n```sh\n# no [f](g)\n```\n`[h](i)` <img src="j.png">'
    assert anchors(text) == {"a-1-b_c-d", "x", "x-1"}
    assert links(text) == ["e.md", "j.png"]


def test_the_readmes_figures_are_those_of_the_pages_that_it_cites():
    table = (ROOT / "README.md").read_text("utf-8").partition("## Figures")[2].partition("\n## ")[0]
    rows = re.findall(r"\| ([^|]+) \| \[\w+\]\(([^#)]+)", table)
    assert len(rows) == table.count("](")
    for measured, page in rows:
        held = re.findall(_NUMBER, (ROOT / page).read_text("utf-8"))
        assert set(re.findall(_NUMBER, measured)) <= set(held), f"{page} no longer has {measured}"
