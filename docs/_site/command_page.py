"""Write the command's reference from its parser, as plain Markdown."""

import argparse
import re
from pathlib import Path

from treedepth._cli.arguments import build_parser

PAGE = Path(__file__).resolve().parent.parent / "command-reference.md"
_HEAD = """\
<!-- docs/_site/command_page.py writes this page. -->

# Command reference

This page is made from the command's parser, so `treedepth COMMAND --help` says the same.
[Using the command](command-line.md) has examples. `treedepth --version` prints the version.
"""


def page() -> str:
    commands = build_parser()._subparsers._group_actions[0].choices
    rows = {name: list(map(_row, command._actions)) for name, command in commands.items()}
    shared = [row for row in rows["solve"] if all(row in own for own in rows.values())]
    parts = [_HEAD]
    for name, command in commands.items():
        words = [_positional(action) for action in command._actions if not action.option_strings]
        parts += [
            f"## {name}\n\n{command.description}\n",
            f"```text\ntreedepth {name} [flags] {' '.join(words)}\n```\n",
            _table([row for row in rows[name] if row not in shared]),
            f"{_marked(command.epilog)}\n",
        ]
    return "\n".join([*parts, "## Flags of every command\n", _table(shared)])


def _positional(action: argparse.Action) -> str:
    return {"?": "[{}]", "*": "[{} ...]"}.get(action.nargs, "{}").format(action.metavar)


def _row(action: argparse.Action) -> str:
    names = ", ".join(f"`{name}`" for name in action.option_strings)
    value = f"`{action.metavar}`" if action.metavar else ""
    meaning = _marked(action.help)
    if action.choices and not action.metavar:
        meaning += "; one of " + ", ".join(f"`{choice}`" for choice in action.choices)
    if action.required and names:
        meaning += " (required)"
    return f"| {f'{names} {value}'.strip()} | {meaning} |"


def _marked(text: str) -> str:
    return re.sub(r"(?<![\w-])--?[a-z][\w-]*", r"`\g<0>`", text)


def _table(rows: list[str]) -> str:
    return "".join(f"{line}\n" for line in ["| argument | meaning |", "| --- | --- |", *rows])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
