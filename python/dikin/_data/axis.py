"""The rows, or the columns, of a model that changes: their number and names, and how users select them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import checked_names
from .labels import has_labels, in_order_of
from .problem import Names

Selection: TypeAlias = ArrayLike | slice | Iterable[int | str]

_FEW = 8  # indices, which a loop checks faster than NumPy does
_PLAIN_KEYS = {int, str}


class Axis:
    def __init__(self, kind: str, names: Names, size: int) -> None:
        self._kind = kind
        self.size = size
        self._list = None if names is None else list(names)
        self._tuple = names  # these two are made from the list when they are needed
        self._index: dict[str, int] | None = None

    @property
    def names(self) -> Names:
        if self._tuple is None and self._list is not None:
            self._tuple = tuple(self._list)
        return self._tuple

    def find(self, selection: Any) -> NDArray[np.int32]:
        """The indices that a user means by indices, names, a slice or a mask."""
        if isinstance(selection, (int, str)):
            return np.array([self._find_one(selection)], np.int32)
        if type(selection) is list and _PLAIN_KEYS.issuperset(map(type, selection)):
            return np.array([self._find_one(key) for key in selection], np.int32)
        title = f"{self._kind}s"
        if isinstance(selection, slice):
            return np.arange(*selection.indices(self.size), dtype=np.int32)
        if not hasattr(selection, "dtype"):
            selection = np.fromiter(selection if isinstance(selection, Iterable) else [selection], object)
        array = np.atleast_1d(selection)
        if array.ndim != 1:
            raise ValueError(f"{title} has shape {array.shape}, but it must be one {self._kind} or a list")
        if array.dtype.kind in "bO" and _is_mask(array):
            if has_labels(selection):
                array = np.asarray(in_order_of(self.names, title, selection, "the model"))
            if len(array) != self.size:
                raise ValueError(f"{title} is a mask of {len(array)}, but the model has {self.size} {title}")
            return np.flatnonzero(array).astype(np.int32)
        if array.dtype.kind in "iu" and len(array) > _FEW:
            return self._find_many(array)
        return np.array([self._find_one(key) for key in array.tolist()], np.int32)

    def in_order(self, chosen: NDArray[np.int32], title: str, value: Any) -> Any:
        """A Series of values for the chosen ones, in their order."""
        by_number = self._list is None and value.index.dtype.kind in "iu"
        labels = range(self.size) if by_number else self._labels()
        return in_order_of(tuple(str(labels[k]) for k in chosen), title, value, f"`{self._kind}s`")

    def _find_one(self, key: object) -> int:
        if isinstance(key, str):
            if (found := self._indices().get(key)) is None:
                raise KeyError(f"the model has no {self._kind} named {key!r}")
            return found
        if not isinstance(key, (int, np.integer)) or isinstance(key, bool):
            raise TypeError(f"{self._kind}s has {key!r}, but a {self._kind} is given by its index or name")
        if not -self.size <= key < self.size:
            raise IndexError(f"{self._kind}s has {key}, but the model has {self.size} {self._kind}s")
        return int(key) % self.size

    def _find_many(self, array: NDArray[np.integer]) -> NDArray[np.int32]:
        least = int(array.min())
        for extreme in (least, int(array.max())):
            self._find_one(extreme)
        indices = np.ascontiguousarray(array, np.int32)
        return indices % np.int32(self.size) if least < 0 else indices

    def _labels(self) -> list[str]:
        """Without names, the labels that results and files use."""
        return [self._default(k) for k in range(self.size)] if self._list is None else self._list

    def _default(self, k: int) -> str:
        return f"{'r' if self._kind == 'row' else 'x'}{k}"

    def _indices(self) -> dict[str, int]:
        if self._index is None:
            self._index = {name: k for k, name in enumerate(self._labels())}
        return self._index

    def checked_new_names(self, names: str | Iterable[str] | None, count: int) -> Names:
        new = checked_names("names", [names] if isinstance(names, str) else names, None)
        if new is not None and len(new) != count:
            raise ValueError(f"names has {len(new)} entries, but A has {count} {self._kind}s")
        for name in new or ():
            if name in self._indices():
                raise ValueError(f"names has {name!r}, but the model has a {self._kind} of that name already")
        return new

    def grow_to(self, size: int, names: Names) -> NDArray[np.intp]:
        """Catches up with the core if that has grown, and returns the new indices."""
        first = self.size
        if size > first and names is None and self._list is None:
            self._index = None
        elif size > first:
            self._list, index = self._labels(), self._indices()
            for k in range(first, size):
                name = self._default(k) if names is None else names[k - first]
                while name in index:
                    name += "_"
                self._list.append(name)
                index[name] = k
            self._tuple = None
        self.size = size
        return np.arange(first, size)

    def shrink_to(self, size: int, removed: NDArray[np.int32]) -> None:
        """Catches up with the core if that has shrunk."""
        if size == self.size:
            return
        if self._list is not None:
            gone = set(removed.tolist())
            self._list = [name for k, name in enumerate(self._list) if k not in gone]
        self.size, self._tuple, self._index = size, None, None


def _is_mask(array: NDArray[Any]) -> bool:
    return array.dtype.kind == "b" or (array.size > 0 and all(isinstance(k, bool | np.bool_) for k in array))
