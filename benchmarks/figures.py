"""The file that holds every measurement of one full run."""

from dataclasses import dataclass
from pathlib import Path

from files import read_json_lines, write_json_lines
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
        head, *rows = read_json_lines(path)
        if head["format_version"] != _VERSION:
            raise SystemExit(f"{path} has version {head['format_version']}, not {_VERSION}")
        figures = cls(head["setting"], head["date"], {})
        for row in rows:
            figures.suites.setdefault(row.pop("suite"), []).append(row)
        return figures

    def write(self, path: Path) -> None:
        head = {"format_version": _VERSION, "date": self.date, "setting": self.setting}
        rows = [{"suite": name} | row for name, rows in self.suites.items() for row in rows]
        write_json_lines(path, [head, *rows])
