"""Looks at PDF files with Poppler, and compiles tables with LaTeX."""

import re
import subprocess
from typing import NamedTuple

from lxml import etree

from tests.experiments.conftest import needs


class Facts(NamedTuple):
    inches: float
    sizes: set[float]  # of all the text, in points
    words: set[str]
    fonts: list[str]  # a line of `pdffonts` for each


def pdf_facts(path):
    needs("pdftohtml", "pdffonts")
    command = ["pdftohtml", "-xml", "-stdout", "-i", "-noroundcoord", "-zoom", "1", path]
    page = etree.fromstring(subprocess.check_output(command), etree.XMLParser(recover=True))[0]
    sizes = {float(each.get("size")) for each in page.iter("fontspec")}
    words = set(" ".join("".join(each.itertext()) for each in page.iter("text")).split())
    fonts = subprocess.check_output(["pdffonts", path], text=True).splitlines()[2:]
    return Facts(round(float(page.get("width")) / 72, 1), sizes, words, fonts)


def compiled(folder, *tables):
    """The text of the pages that pdfLaTeX makes of the tables, with no package but booktabs."""
    needs("pdflatex", "pdftotext")
    body = "\n\\clearpage\n".join(tables)
    assert body.isascii()
    start = r"\documentclass{article}\usepackage{booktabs}\pdfpagewidth=100cm\begin{document}"
    (folder / "tables.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n")
    command = [
        "pdflatex",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "tables",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    text = subprocess.check_output(
        ["pdftotext", "-layout", "tables.pdf", "-"], cwd=folder, text=True
    )
    return re.sub(" +", " ", text)
