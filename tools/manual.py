"""The manual as pages that a browser shows, for the Help button of each dialog."""

from __future__ import annotations

import re
from html import escape

import markdown

from .project import ROOT

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1000px; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; }
th, td { padding: .3em .7em; text-align: left; vertical-align: top; border-bottom: 1px solid #ddd; }
img { max-width: 100%; }
pre { background: #f4f4f4; padding: .7em; overflow-x: auto; }
"""
_PAGE = (
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
    '<meta name="viewport" content="width=device-width"><style>{style}</style></head>'
    '<body><p><a href="index.html#manual">Manual</a></p>{body}</body></html>'
)
_GUIDES = {
    "transfertotals": "tasks",
    "ratemap": "tasks",
    "downscaleraster": "tasks",
    "kernelregression": "streams",
    "activitypatterns": "tutorial",
    "createexample": "tutorial",
}
"""The page that says most about each algorithm, if it is not the one on choosing a method."""


def manual() -> dict[str, bytes]:
    """Each page by its place in the zip. An algorithm has one of its own, named by its id."""
    sources = {path.stem: path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md")}
    sources["index"] = (ROOT / "README.md").read_text(encoding="utf-8")
    sources.update(_of_algorithms(sources["algorithms"]))
    return {f"manual/{name}.html": _page(text).encode() for name, text in sources.items()}


def _of_algorithms(reference: str) -> dict[str, str]:
    """Cut the reference into its sections. The estimators get the common parameters too."""
    _, common, *sections = re.split(r"^## ", reference, flags=re.MULTILINE)
    pages = {}
    for rank, section in enumerate(sections):
        (name,) = re.findall(r"`css:(\w+)`", section)
        guide = _GUIDES.get(name, "choosing")
        title, _, rest = section.partition("\n")
        links = f"See [the guide]({guide}.md), and [what happens to your layers](inputs.md)."
        pages[name] = f"# {title}\n\n{links}\n{rest}" + f"## {common}" * (rank < 4)
    return pages


def _page(text: str) -> str:
    body = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
    body = re.sub(r'href="(?:docs/)?([\w-]+)\.md', r'href="\1.html', body)
    body = re.sub(r'src="(?:docs/)?', 'src="../docs/', body)
    title = escape(text.partition("\n")[0].lstrip("# "))
    return _PAGE.format(title=title, style=_STYLE, body=body)
