"""Write a result in any output format."""

from treedepth._io.saved.json_result import write_json
from treedepth._io.saved.pace_tree import write_pace
from treedepth._io.writers.orderings import write_iperm, write_td
from treedepth._io.writers.tables import write_csv, write_dot, write_order
from treedepth._io.writers.text import write_text
from treedepth._model.result import Result

_WRITERS = {
    "text": write_text,
    "json": write_json,
    "pace": write_pace,
    "csv": write_csv,
    "order": write_order,
    "iperm": write_iperm,
    "td": write_td,
    "dot": write_dot,
}


def render(result: Result, format: str) -> str:
    return _WRITERS[format](result)
