"""The manual keeps up with the product."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

import infraccs
from infraccs.cli import app
from scripts import write_views

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.DOTALL | re.MULTILINE)


def links(page):
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose(page))
    return [((page.parent / file if file else page).resolve(), anchor) for file, anchor in targets]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_page_of_views_is_current(db):
    assert read(write_views.PAGE) == write_views.page(db), "Run scripts/write_views.py"


def test_a_column_without_a_comment_is_refused(db):
    db.execute("comment on column report.years.route_km is null")
    with pytest.raises(ValueError, match=r"report\.years\.route_km has no comment"):
        write_views.page(db)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file)


def test_the_readme_lists_every_page():
    assert {page.resolve() for page in PAGES[1:]} <= {file for file, _ in links(PAGES[0])}


def test_every_command_and_flag_is_described():
    page = read("docs/commands.md")
    for name, command in get_command(app).commands.items():
        assert f"## `infraccs {name}`" in page
        for flag in (flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")):
            assert f"`{flag}" in page


def test_every_public_name_is_described():
    page = read("docs/python.md")
    assert [name for name in infraccs.__all__ if not re.search(rf"`{name}[`(]", page)] == []
