"""Write the tables and plots of the docs, and the README's figures, from the file of figures."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from figures import FILE, Figures
from files import PROJECT
from plots import plots
from report import filled
from sections import sections

PAGES = "README.md", "docs/benchmarks.md"


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figures", type=Path, default=FILE, metavar="FILE")
    parser.add_argument("--project", type=Path, default=PROJECT, metavar="FOLDER")
    arguments = parser.parse_args(argv)
    figures = Figures.read(arguments.figures)
    for page in (arguments.project / name for name in PAGES):
        page.write_text(filled(page.read_text("utf-8"), sections(figures)), "utf-8")
    for name, plot in plots(figures.suites):
        plot.savefig(arguments.project / f"docs/images/{name}.png", dpi=150)


if __name__ == "__main__":
    main()
