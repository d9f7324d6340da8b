"""MkDocs hooks: the README is the site's first page, and its table of pages is the menu."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

_README = Path(__file__).parents[1] / "README.md"
_LINK = re.compile(r"\[([^\]]+)\]\((?!https?:|#)([^)]+)\)")


def on_config(config: MkDocsConfig) -> None:
    """A row's first cell starts a section. A page that the table lacks goes last, so that none is lost."""
    table = _README.read_text(encoding="utf-8").partition("\n## Documentation\n")[2]
    sections: dict[str, list[object]] = {}
    listed, section = set(), ""
    for heading, cells in re.findall(r"^\|([^|]*)\|(.*)$", table, re.MULTILINE):
        section = heading.strip().capitalize() or section
        for title, path in re.findall(r"\[([^\]]+)\]\(docs/([^)#]+\.md)\)", cells):
            sections.setdefault(section, []).append({title: path})
            listed.add(path)
    pages = (page.relative_to(config.docs_dir).as_posix() for page in Path(config.docs_dir).rglob("*.md"))
    if others := sorted(set(pages) - listed):
        sections["More"] = [*others]
    config.nav = [{"Home": "index.md"}, *({name: entries} for name, entries in sections.items())]


def on_files(files: Files, config: MkDocsConfig) -> None:
    text = _README.read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=text, inclusion=InclusionLevel.INCLUDED))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Links are written for the repository. One to a file that the site lacks keeps only its text."""
    docs = Path(config.docs_dir).resolve()
    folder = _README.parent if page.is_homepage else (docs / page.file.src_uri).parent

    def for_the_site(link: re.Match[str]) -> str:
        target = (folder / link[2].partition("#")[0]).resolve()
        if target == _README.resolve():
            return link[0].replace("../README.md", "index.md")
        if target.exists() and not target.is_relative_to(docs):
            return link[1]
        return link[0].replace("](docs/", "](")

    return _LINK.sub(for_the_site, markdown)
