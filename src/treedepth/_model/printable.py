"""Labels and file names as they may be shown."""

import re
import reprlib
import unicodedata

# Joiners and the soft hyphen belong to words and emoji. Marks that turn text round do not.
_HARMLESS = frozenset("\u200c\u200d\u2060\xad")


def printable(text: object) -> str:
    """Return text in which control characters are spelled out, so that nothing obeys them."""
    if (shown := str(text)).isprintable():
        return shown
    return "".join(c if _is_ordinary(c) else ascii(c)[1:-1] for c in shown)


def brief(value: object) -> str:
    """Return the start of a value for a message. It may be a whole graph."""
    short = reprlib.Repr()
    short.maxlevel = 2
    short.maxstring = 60
    short.maxother = 60
    return short.repr(value)


def spelled(label: object) -> str:
    """As `printable`, but no two labels collide: a backslash that looks like ours is doubled."""

    def double(match: re.Match[str]) -> str:
        following = match.string[match.end() : match.end() + 1]
        is_unclear = following and (following in "nrtxuU\\" or not _is_ordinary(following))
        return "\\\\" if is_unclear else "\\"

    return printable(re.sub(r"\\", double, str(label)))


def _is_ordinary(character: str) -> bool:
    return (
        character.isprintable() or character in _HARMLESS or unicodedata.category(character) == "Zs"
    )
