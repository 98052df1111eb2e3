"""Labels and file names as they may be shown."""


def printable(label: object) -> str:
    """Return text in which control characters are spelled out, so that nothing obeys them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(label))
