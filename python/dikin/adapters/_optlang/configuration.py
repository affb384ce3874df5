"""optlang's settings, and the options of `dikin.solve` that they stand for."""

from __future__ import annotations

from functools import partial
from typing import Any, Self

from optlang import interface

from . import INTERFACE

# The names that optlang's other interfaces have for `lp_method`, as a configuration is cloned from theirs.
_METHODS = {
    **dict.fromkeys(("auto", "concurrent", "deterministic_concurrent"), None),
    **dict.fromkeys(("simplex", "primal", "dual", "network", "sifting"), "simplex"),
    **dict.fromkeys(("primal-dual", "barrier", "interior point"), "primal-dual"),
}
_TOL = 1e-8  # dikin's default


class Configuration(interface.MathematicalProgrammingConfiguration):
    """optlang's usual settings, and in `options` a dict of any others that `dikin.solve` takes."""

    __module__ = INTERFACE

    # Plain attributes, in place of the base class's properties.
    verbosity, timeout, presolve = 0, None, "auto"

    def __init__(self, problem: Any = None, **settings: Any) -> None:
        self._tolerances = {"feasibility": _TOL, "optimality": _TOL, "integrality": _TOL}
        self._lp_method = "auto"
        self.options: dict[str, Any] = {}
        super().__init__(problem)
        for name, value in settings.pop("tolerances", {}).items():
            if name in self._tolerances:
                self._tolerances[name] = value
        for name, value in settings.items():
            setattr(self, name, value)

    @classmethod
    def clone(cls, config: Any, problem: Any = None, **keywords: Any) -> Self:
        return cls(problem, **settings_of(config) | keywords)

    def __getstate__(self) -> dict[str, Any]:
        return settings_of(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    @property
    def lp_method(self) -> str:
        return self._lp_method

    @lp_method.setter
    def lp_method(self, value: str) -> None:
        if value not in _METHODS:
            raise ValueError(
                f"lp_method is {value!r}, but it must be one of {', '.join(map(repr, _METHODS))}"
            )
        self._lp_method = value

    def _tolerance_functions(self) -> dict[str, Any]:
        values = self._tolerances
        return {name: (partial(values.get, name), partial(values.__setitem__, name)) for name in values}

    def _for_solve(self, is_linear: bool) -> dict[str, Any]:
        options: dict[str, Any] = {"method": _METHODS[self._lp_method] if is_linear else None}
        # These tolerances are absolute and dikin's is relative, so they may tighten it but not loosen it.
        if (tol := min(self._tolerances["feasibility"], self._tolerances["optimality"])) < _TOL:
            options["tol"] = tol
        if self.timeout is not None:
            options["time_limit"] = self.timeout
        if self.verbosity >= 2:
            options["verbose"] = True
        if not self.presolve:
            options["presolve"] = False
        return options | self.options


def settings_of(config: Any) -> dict[str, Any]:
    names = ("verbosity", "timeout", "presolve", "lp_method")
    settings = {name: getattr(config, name) for name in names if hasattr(config, name)}
    if isinstance(config, Configuration):
        settings["options"] = dict(config.options)
    return settings | {"tolerances": config.tolerances.to_dict()}
