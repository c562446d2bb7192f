"""The manual points only at what exists."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
METHODS = [ROOT / "docs/methods.md", *sorted((ROOT / "docs/methods").glob("*.md"))]


def name_of(page: Path) -> str:
    return page.relative_to(ROOT).as_posix()


def prose_of(page: Path) -> str:
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors_of(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    anchors = set()
    for heading in re.findall(r"^#+ (.+)", prose_of(page), re.M):
        plain = re.sub(r"[^\w\- ]", "", re.sub(r"\]\(.*?\)", "", heading)).strip().lower().replace(" ", "-")
        repeats = (f"{plain}-{number}" for number in range(1, 100))
        anchors.add(next(one for one in (plain, *repeats) if one not in anchors))
    return anchors


def broken_links(page: Path) -> list[str]:
    def leads_somewhere(link: str) -> bool:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors_of(target))

    links = re.findall(r'(?:\]\(|\b(?:src|href)=")([^\s)"]+)', re.sub(r"`[^`\n]*`", "", prose_of(page)))
    return [link for link in links if not re.match(r"\w+:", link) and not leads_somewhere(link)]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_relative_link_and_anchor_exists(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# Kepler's `problem`\n```toml\n# comment\n```\n[a](#keplers-problem) [b](page.md#comment)\n"
        '![c](gone.png) <img src="lost.png"> [d](https://example.org) `[e](code)`'
    )
    assert broken_links(page) == ["page.md#comment", "gone.png", "lost.png"]


def test_the_methods_name_only_source_files_that_exist():
    paths = {path for page in METHODS for path in re.findall(r"`(\w+/[\w./-]+)`", prose_of(page))}
    assert len(paths) > 40
    assert [path for path in sorted(paths) if not (ROOT / path).exists()] == []
