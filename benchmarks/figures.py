"""The file that holds every measurement of one full run."""

import json
from dataclasses import dataclass
from pathlib import Path

from report import Row

FILE = Path(__file__).with_name("figures.jsonl")
_VERSION = 1


@dataclass(frozen=True)
class Figures:
    """The file has a line for the run, and then a line for each row, with the name of its suite."""

    setting: Row
    date: str
    suites: dict[str, list[Row]]

    @classmethod
    def read(cls, path: Path = FILE) -> "Figures":
        head, *rows = map(json.loads, path.read_text().splitlines())
        if head["format_version"] != _VERSION:
            raise SystemExit(f"{path} has version {head['format_version']}, not {_VERSION}")
        figures = cls(head["setting"], head["date"], {})
        for row in rows:
            figures.suites.setdefault(row.pop("suite"), []).append(row)
        return figures

    def write(self, path: Path) -> None:
        head = {"format_version": _VERSION, "date": self.date, "setting": self.setting}
        rows = [{"suite": name} | row for name, rows in self.suites.items() for row in rows]
        path.write_text("".join(json.dumps(line) + "\n" for line in [head, *rows]))
