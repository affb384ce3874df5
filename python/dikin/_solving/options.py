"""Checks the options of a solve."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from .._cluster.workers import Workers
from .._result import Basis, Iterate


class Options(TypedDict, total=False):
    tol: float
    time_limit: float | None
    max_iterations: float | None
    cutoff: float | None
    x0: ArrayLike | Mapping[str, float] | None
    step: float | None
    step_rule: str | None
    start: str | None
    optimum: float | None
    basis: Basis | None
    rule: str | None
    history: bool
    callback: Callable[[Iterate], object] | None
    vertex: bool
    polish: bool | None
    linear_solver: str | None
    presolve: bool | None
    threads: int | None
    cluster: Any
    verbose: int


# The options that only some methods use.
METHODS = {
    "primal-dual": ("x0", "cluster", "polish", "linear_solver"),
    "pdhg": ("x0",),
    "affine": ("x0", "step", "step_rule", "start"),
    "dual-affine": ("step",),
    "karmarkar": ("x0", "step", "optimum"),
    "barrier": ("x0",),
    "self-dual": ("x0",),
    "potential-reduction": ("x0",),
    "ellipsoid": ("x0",),
    "simplex": ("basis", "rule"),
}
CONIC = "conic"  # what "primal-dual" is called on a problem with cones
PIVOT_RULES = ("dantzig", "bland")  # in the core's order
LINEAR_SOLVERS = ("direct", "iterative")  # in the core's order, after its own choice
STEP_RULES = ("long", "short")
_OWN_OPTIONS = {name for names in METHODS.values() for name in names}


def _is_number(value: object) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _is_flag(value: object) -> bool:
    return type(value) in (bool, np.bool_) or (isinstance(value, Integral) and int(value) in (0, 1))


def _is_limit(value: object) -> bool:
    return _is_count(value) or (isinstance(value, float | np.floating) and value == np.floor(value))


def _is_cluster(value: object) -> bool:
    return isinstance(value, Workers) or all(
        hasattr(value, name) for name in ("submit", "nthreads", "as_current")
    )


_Test = Callable[[Any], bool]
_FLAG = (_is_flag, lambda _: True, "True or False")
# For each option: the test of its type, the test of its value, and both in words.
_RULES: dict[str, tuple[_Test, _Test, str]] = {
    "tol": (_is_number, lambda v: 0 < v < 1, "a number between 0 and 1"),
    "time_limit": (_is_number, lambda v: v >= 0, "a number of seconds, 0 or more"),
    "max_iterations": (_is_limit, lambda v: v >= 0, "a whole number, 0 or more"),
    "cutoff": (_is_number, lambda v: not math.isnan(v), "a value of the objective"),
    "x0": (lambda _: True, lambda _: True, "a vector"),
    "step": (_is_number, lambda v: 0 < v < 1, "a fraction between 0 and 1"),
    "step_rule": (lambda v: isinstance(v, str), lambda v: v in STEP_RULES, "'long' or 'short'"),
    "start": (lambda v: isinstance(v, str), lambda v: v in ("big-m", "two-phase"), "'big-m' or 'two-phase'"),
    "optimum": (_is_number, math.isfinite, "a finite number"),
    "basis": (lambda v: isinstance(v, tuple | list), lambda v: len(v) == 2, "the `basis` of a result"),
    "rule": (lambda v: isinstance(v, str), lambda v: v in PIVOT_RULES, "'dantzig' or 'bland'"),
    "history": _FLAG,
    "callback": (callable, lambda _: True, "a function that takes an iterate"),
    "vertex": _FLAG,
    "polish": _FLAG,
    "linear_solver": (lambda v: isinstance(v, str), lambda v: v in LINEAR_SOLVERS, "'direct' or 'iterative'"),
    "presolve": _FLAG,
    "threads": (_is_count, lambda v: 1 <= v <= 1024, "a whole number from 1 to 1024"),
    "cluster": (_is_cluster, lambda _: True, "a Dask Client, such as distributed.Client(address)"),
    "verbose": (lambda v: _is_flag(v) or _is_count(v), lambda v: v >= 0, "True or False"),
}


def checked(method: str | None, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given a value. `None` stands for the default."""
    if isinstance(method, str) and method == CONIC:
        method = "primal-dual"
    if method is not None and (not isinstance(method, str) or method not in METHODS):
        raise ValueError(f"method is {method!r}, but it must be one of {_listed(METHODS)}")
    given = {}
    for name, value in options.items():
        if name not in _RULES:
            raise TypeError(f"unknown option {name!r}; the options are {_listed(_RULES)}")
        if value is None:
            continue
        has_type, has_value, expected = _RULES[name]
        if not (has_type(value) and has_value(value)):
            error = ValueError if has_type(value) else TypeError
            raise error(f"{name} is {value!r}, but it must be {expected}")
        if name in _OWN_OPTIONS and name not in METHODS[method := method or default_method(options)]:
            users = [other for other, names in METHODS.items() if name in names]
            raise ValueError(f"method {method!r} has no use for {name}, which is for {_listed(users)}")
        given[name] = value
    if given.get("max_iterations") == math.inf:
        del given["max_iterations"]
    if "basis" in given and given.get("presolve"):
        raise ValueError("presolve=True cannot go with basis, which is a start for the problem as it stands")
    if "x0" in given and given.get("presolve"):
        raise ValueError("presolve=True cannot go with x0, which is a start for the problem as it stands")
    if "rule" in given and given.get("presolve"):
        raise ValueError("presolve=True cannot go with rule, which pivots on the problem as it stands")
    if "cluster" in given and given.get("linear_solver") == "iterative":
        raise ValueError("linear_solver='iterative' cannot go with cluster, whose workers share a factor")
    return given


def default_method(options: Mapping[str, Any]) -> str:
    return "primal-dual" if options.get("basis") is None and options.get("rule") is None else "simplex"


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names))
