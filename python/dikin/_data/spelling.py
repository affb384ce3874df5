"""How names are spelled in typed algebra. The parser and the printer share these rules."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from unicodedata import normalize

from .text import printable

SENSES = {
    **dict.fromkeys(("max", "maximize", "maximise", "maximum"), True),
    **dict.fromkeys(("min", "minimize", "minimise", "minimum"), False),
}
HEADINGS = frozenset(("st", "subject", "such", "over", "where", "with", "and", "bounds"))
FREE = frozenset(("free", "unrestricted", "urs", "unconstrained"))
SIGNS = {"nonnegative": ">=", "nonpositive": "<="}
DISCRETE = frozenset(("int", "integer", "integers", "binary", "binaries", "general", "generals"))
FUNCTIONS = frozenset(("sqrt", "sin", "cos", "tan", "exp", "ln"))
KEYWORDS = frozenset(
    (
        *(*SENSES, *HEADINGS, *FREE, *SIGNS, *DISCRETE, *FUNCTIONS),
        *("all", "are", "end", "for", "in", "inf", "infinity", "is", "sum", "variables", "π"),
    )
)

# Superscripts and fractions such as ½ are word characters to Python, but they are not part of a name.
_NUMERALS = "²³¹⁰⁴-⁹¼-¾⅐-⅞"
NAME = (
    rf"[^\W\d{_NUMERALS}](?:(?<=_)\{{\w+\}}|[^\W{_NUMERALS}]|[\u0300-\u036f])*"
    r"(?:\[\w+(?:,\w+)*\])?['′⁺⁻]*"
)
_IS_NAME = re.compile(NAME).fullmatch
# Unicode's compatibility mapping would turn these into digits and signs, and so change what they mean.
_KEPT = re.compile(f"[{_NUMERALS}⁺⁻…″]")
_LATIN = str.maketrans("аеорсухіјѕАВЕКМНОРСТУХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "aeopcyxijsABEKMHOPCTYXoABEZHIKMNOPTYX")


def plain_character(letter: str) -> str:
    """The usual form of a subscript, a full-width character or a mathematical italic letter."""
    plain = normalize("NFKC", letter)
    return plain if len(plain) == 1 and not _KEPT.match(letter) else letter


def normalised(name: str) -> str:
    """A name as the parser stores it: `x₁` is `x1`, and `x_{1}` is `x_1`."""
    plain = "".join(map(plain_character, name))
    return normalize("NFC", re.sub("[{}]", "", plain).replace("′", "'"))


def spelled(name: str) -> str:
    """The name as it must be typed. It is in quotes if it would otherwise be read as something else."""
    is_bare = _IS_NAME(name) and name.isprintable() and normalised(name) == name and name[0] != "Σ"
    if is_bare and name.lower() not in KEYWORDS and name != "e":  # 1e-07 could be 1 e - 7
        return name
    return '"' + printable(name.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def natural_order(names: Collection[str]) -> list[str]:
    """Alphabetical, with numbers by value: x1, x2, x10."""

    def key(name: str) -> tuple[list[tuple[int, str]], str]:
        parts = re.split("([0-9]+)", name.lower())
        digits = [part.lstrip("0") for part in parts]
        return [(len(digits[k]), digits[k]) if k % 2 else (0, part) for k, part in enumerate(parts)], name

    return sorted(names, key=key)


def families(names: Collection[str]) -> dict[str, list[str]]:
    """The numbered names under each name that stands for them all: x, xi, xj and xk for x1 and x2."""
    found: dict[str, list[str]] = {}
    for name in natural_order(names):
        if (stem := name.rstrip("0123456789")) != name:
            base = stem.rstrip("_")
            for family in (
                base,
                *(base + joint + index for joint in ("", "_") for index in ("i", "j", "k", "ij")),
            ):
                found.setdefault(family, []).append(name)
    return found


def as_latin(name: str) -> str:
    """The name with Latin letters in place of the Greek and Cyrillic ones that look the same."""
    return name.translate(_LATIN)


def confusable(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names that differ only in case, in underscores or in the alphabet of a letter."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(as_latin(name).lower().replace("_", ""), name)) != name:
            yield first, name


def run_together(names: Collection[str]) -> Iterator[tuple[str, str, str]]:
    """Names such as x1x2 that are two numbered names with no sign between them, and those two."""
    for name in names:
        parts = re.fullmatch("([^0-9]+[0-9]+)([^0-9]+[0-9]+)", name)
        if parts and parts[1] in names and parts[2] in names:
            yield name, parts[1], parts[2]


def need_declaring(names: Sequence[str]) -> bool:
    """Whether the parser needs a list of the variables, to keep their order or to tell them apart."""
    return (
        natural_order(names) != list(names)
        or any(confusable(names))
        or any(run_together(set(names)))
        or not families(names).keys().isdisjoint(names)
    )
