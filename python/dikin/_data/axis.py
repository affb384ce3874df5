"""The rows, or the columns, of a model that changes: their names and labels, and how users select them."""

from __future__ import annotations

import re
import sys
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import checked_names
from .arrays import Vector, real_array
from .labelled_names import LabelledNames
from .labels import as_name, has_labels, in_order_of, is_default
from .problem import Names

Selection: TypeAlias = ArrayLike | slice | Iterable[int | str]
Indices: TypeAlias = NDArray[np.int32]

_FEW = 8  # indices, which a loop handles faster than NumPy does
_PLAIN_KEYS = {int, str}


class Axis:
    """Each row or column has a serial number, which stays when those before it go.

    The tables of names and labels hold those numbers, so a removal does not rebuild them.
    """

    def __init__(self, kind: str, names: Names, size: int) -> None:
        self._kind = kind
        self.size = size
        self._serials: list[int] | None = None  # in rising order; until a removal, they are the positions
        self._next_serial = size
        self._removed: list[int] = []  # the serial numbers of those that the core still has
        self._list = None if names is None else list(names)
        self._labels = list(names.labels) if isinstance(names, LabelledNames) else None
        self._like = names.like if isinstance(names, LabelledNames) else None
        self._tuple = names  # these three are made from the lists when they are needed
        self._by_name: dict[str, int] | None = None
        self._by_label: dict[Any, int] | None = None

    @property
    def names(self) -> Names:
        if self._tuple is None and self._list is not None:
            labels = self._labels
            self._tuple = (
                tuple(self._list)
                if labels is None
                else LabelledNames.of(self._list, tuple(labels), self._like)
            )
        return self._tuple

    def name(self, position: int) -> str:
        return self._default(position) if self._list is None else self._list[position]

    def find(self, selection: Any) -> Indices:
        """The indices that a user means by indices, names, labels, a slice or a mask."""
        if type(selection) is np.ndarray and selection.ndim == 1 and selection.dtype.kind in "iu":
            return self._find_many(selection)
        if isinstance(selection, (int, str)) or (type(selection) is tuple and self._is_label(selection)):
            return np.array([self._find_one(selection)], np.int32)
        if type(selection) is list and _PLAIN_KEYS.issuperset(map(type, selection)):
            return np.array([self._find_one(key) for key in selection], np.int32)
        title = f"{self._kind}s"
        if isinstance(selection, slice):
            return np.arange(*selection.indices(self.size), dtype=np.int32)
        if self._is_index_of_labels(selection):
            return np.array([self._find_label(label) for label in selection], np.int32)
        if not hasattr(selection, "dtype"):
            selection = np.fromiter(selection if isinstance(selection, Iterable) else [selection], object)
        array = np.atleast_1d(selection)
        if array.ndim != 1:
            raise ValueError(f"{title} has shape {array.shape}, but it must be one {self._kind} or a list")
        if array.dtype.kind in "bO" and _is_mask(array):
            if has_labels(selection):
                array = np.asarray(self.in_order(np.arange(self.size), title, selection, "the model"))
            if len(array) != self.size:
                raise ValueError(f"{title} is a mask of {len(array)}, but the model has {self.size} {title}")
            return np.flatnonzero(array).astype(np.int32)
        if array.dtype.kind in "iu":
            return self._find_many(array)
        # A list would hold NumPy's dates as integers.
        keys = sys.modules["pandas"].Index(array) if array.dtype.kind in "mM" and self._labels else array
        return np.array([self._find_one(key) for key in keys.tolist()], np.int32)

    def in_order(self, chosen: NDArray[np.integer], title: str, value: Any, owner: str = "") -> Any:
        """A Series of values for the chosen ones, in their order."""
        if self._labels is not None and value.ndim == 1 and len(value) == len(chosen):
            places = {label: k for k, label in enumerate(value.index)}
            found = [places.get(self._labels[k], -1) for k in chosen]
            if -1 not in found:
                return value.take(found)
        by_number = self._list is None and value.index.dtype.kind in "iu"
        names = tuple(str(k) if by_number else self.name(k) for k in chosen)
        return in_order_of(names, title, value, owner or f"`{self._kind}s`")

    def spread(self, title: str, given: Any, rest: float = 0.0) -> Any:
        """A whole vector from a dict or a Series of some of its entries. Anything else stays as it is."""
        if isinstance(given, Mapping):
            chosen, values = [self._find_one(key) for key in given], list(given.values())
        elif has_labels(given) and getattr(given, "ndim", None) == 1:
            found = self._find_entries(given.index)
            if found is None:
                return given.to_numpy()
            chosen, values = found, given.to_numpy()
        else:
            return given
        if len(set(chosen)) < len(chosen):
            twice = next(k for k in chosen if chosen.count(k) > 1)
            raise ValueError(f"{title} has more than one value for the {self._kind} {self.name(twice)!r}")
        numbers = real_array(title, values)
        if numbers.ndim != 1:
            raise ValueError(f"{title} must have one number for each {self._kind} that it names")
        whole: Vector = np.full(self.size, rest)
        whole[chosen] = numbers
        return whole

    def _find_entries(self, index: Any) -> list[int] | None:
        """The places of a Series' entries, or None if its index is no set of labels for this model."""
        is_numbered = is_default(index)
        if self._list is None and index.dtype.kind in "iu" and not is_numbered:
            if len(index) != self.size or is_default(index.sort_values()):
                return [self._find_one(k) for k in index.tolist()]
            return None
        try:
            return [self._find_label(label) for label in index]
        except KeyError:
            if is_numbered or (self._list is None and len(index) == self.size):
                return None
            raise

    def _is_index_of_labels(self, selection: Any) -> bool:
        """Integers can only be positions in a model that has none among its labels."""
        if self._labels is None or not isinstance(selection, sys.modules["pandas"].Index):
            return False
        if selection.dtype.kind in "iu":
            return any(isinstance(label, int | float | np.number) for label in self._labels)
        return bool(selection.inferred_type != "boolean")

    def _is_label(self, key: object) -> bool:
        with suppress(TypeError):  # it holds something that has no hash
            return self._labels is not None and key in self._serials_by_label()
        return False

    def _find_label(self, label: Any) -> int:
        if self._is_label(label):
            return self._position(self._serials_by_label()[label])
        if (found := self._find_name(as_name(label))) is None:
            raise KeyError(f"the model has no {self._kind} labelled {label!r}")
        return found

    def _find_name(self, name: str) -> int | None:
        if self._list is None:  # then the names are those that results and files use
            match = re.fullmatch(f"{self._default(0)[0]}(0|[1-9][0-9]{{0,9}})", name)
            return int(match[1]) if match and int(match[1]) < self.size else None
        serial = self._serials_by_name().get(name)
        return None if serial is None else self._position(serial)

    def _find_one(self, key: object) -> int:
        if isinstance(key, str):
            if (found := self._find_name(key)) is not None:
                return found
            if not self._is_label(key):
                raise KeyError(f"the model has no {self._kind} named {key!r}")
        if isinstance(key, (int, np.integer)) and not isinstance(key, bool):
            if -self.size <= key < self.size:
                return int(key) % self.size
            hint = f"; an integer is a position, and pandas.Index([{key}]) a label" * self._is_label(key)
            raise IndexError(f"{self._kind}s has {key}, but the model has {self.size} {self._kind}s{hint}")
        if self._labels is None or isinstance(key, bool) or not isinstance(key, Hashable):
            raise TypeError(f"{self._kind}s has {key!r}, but a {self._kind} is given by its index or name")
        return self._find_label(key)

    def _find_many(self, array: NDArray[np.integer]) -> Indices:
        if not len(array):
            return np.empty(0, np.int32)
        least, most = array.item(array.argmin()), array.item(array.argmax())  # min() is slow on a few
        if least < -self.size or most >= self.size:
            self._find_one(least if least < -self.size else most)
        indices = np.ascontiguousarray(array, np.int32)
        return indices % np.int32(self.size) if least < 0 else indices

    def _default(self, k: int) -> str:
        return f"{'r' if self._kind == 'row' else 'x'}{k}"

    def _position(self, serial: int) -> int:
        return serial if self._serials is None else bisect_left(self._serials, serial)

    def _numbered(self, keys: list[Any] | None) -> dict[Any, int]:
        return dict(zip(keys or (), self._serials or range(self.size), strict=False))

    def _serials_by_name(self) -> dict[str, int]:
        if self._by_name is None:
            self._by_name = self._numbered(self._list)
        return self._by_name

    def _serials_by_label(self) -> dict[Any, int]:
        if self._by_label is None:
            self._by_label = self._numbered(self._labels)
        return self._by_label

    def checked_new_names(self, names: str | Iterable[str] | None, count: int) -> Names:
        if names is None:
            return None
        new = checked_names("names", [names] if isinstance(names, str) else names, None) or ()
        if len(new) != count:
            raise ValueError(f"names has {len(new)} entries, but A has {count} {self._kind}s")
        for name in new:
            if self._find_name(name) is not None:
                raise ValueError(f"names has {name!r}, but the model has a {self._kind} of that name already")
        return new

    def grow_to(self, size_in_core: int, names: Names) -> NDArray[np.intp]:
        """Catches up with the core if that has grown, and returns the new indices."""
        first, size = self.size, size_in_core - len(self._removed)
        serials = range(self._next_serial, self._next_serial + size - first)
        if size > first and (names is not None or self._list is not None):
            self._add_names(serials, names)
        if self._serials is not None:
            self._serials += serials
        self.size, self._next_serial = size, serials.stop
        return np.arange(first, size)

    def _add_names(self, serials: range, names: Names) -> None:
        if self._list is None:
            self._list = [self._default(k) for k in range(self.size)]
        if isinstance(names, LabelledNames) and (self._labels is None or not self.size):
            self._labels, self._like, self._by_label = list(self._list), names.like, None
        by_name = self._serials_by_name()
        for k, serial in enumerate(serials):
            name = self._default(self.size + k) if names is None else names[k]
            while name in by_name:
                name += "_"
            self._list.append(name)
            by_name[name] = serial
            if self._labels is not None:
                by_label = self._serials_by_label()
                label = names.labels[k] if isinstance(names, LabelledNames) else name
                self._labels.append(name if label in by_label else label)
                by_label[self._labels[-1]] = serial
        self._tuple = None

    def remove(self, chosen: Indices) -> None:
        """Takes them out here. The core follows later, so that many removals share one pass."""
        gone = set(chosen.tolist())
        if self._serials is None:
            self._serials = list(range(self.size))
        self._removed += [self._serials[k] for k in gone]
        for table, keys in ((self._by_name, self._list), (self._by_label, self._labels)):
            if table and keys:
                for k in gone:
                    table.pop(keys[k], None)
        lists: list[list[Any] | None] = [self._serials, self._list, self._labels]
        for items in filter(None, lists):
            if len(gone) > _FEW:
                items[:] = [item for k, item in enumerate(items) if k not in gone]
            else:
                for k in sorted(gone, reverse=True):
                    del items[k]
        self.size, self._tuple = len(self._serials), None

    def removed_in_core(self) -> Indices | None:
        """Where the core still has those that were removed, if it has any."""
        if not self._removed:
            return None
        return np.array(
            [self._position(serial) + k for k, serial in enumerate(sorted(self._removed))], np.int32
        )

    def follow_removal(self, size_in_core: int) -> None:
        if size_in_core == self.size:
            self._removed = []


def _is_mask(array: NDArray[Any]) -> bool:
    return array.dtype.kind == "b" or (array.size > 0 and all(isinstance(k, bool | np.bool_) for k in array))
