"""Text that came from a user or a file, as it is shown."""

from __future__ import annotations

from collections.abc import Sequence


def printable(text: str) -> str:
    """`text` with each character that a terminal would obey or hide spelled out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, for a message."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return printable(", ".join(names[:most])) + rest


def labelled(label: str, text: str) -> str:
    return f"{label:<14} {text}"


def counted(count: int, noun: str, separator: str = "") -> str:
    return f"{count:{separator}} {noun}{'' if count == 1 else 's'}"
