"""From optlang's expressions, which are SymPy's or SymEngine's, to coefficients and back.

optlang's own parser takes the degree on trust, so it can lose a term. This one refuses what it cannot read.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from optlang import symbolics

Term = tuple[float, tuple[Any, ...]]  # a coefficient, and the variables that it multiplies


def terms_of(expression: Any, degree: int) -> list[Term]:
    """The terms of a polynomial of at most this degree, which is 1 or 2."""
    expression = symbolics.sympify(expression)
    terms = _terms(expression, degree)
    if terms is None:
        terms = _terms(expression.expand(), degree)  # slow, and seldom needed
    if terms is None:
        kind = "a linear constraint" if degree == 1 else "a linear or quadratic objective"
        raise ValueError(f"dikin needs {kind}, but found {expression}")
    return terms


def _terms(expression: Any, degree: int) -> list[Term] | None:
    terms = []
    for term in expression.args if expression.is_Add else (expression,):
        coefficient, variables = 1.0, []
        for factor in term.args if term.is_Mul else (term,):
            if isinstance(factor, symbolics.Symbol):
                variables.append(factor)
            elif factor.is_Number or not factor.free_symbols:
                coefficient *= float(factor)
            elif factor.is_Pow and _is_square(*factor.args):
                variables += [factor.args[0]] * 2
            else:
                return None
        if len(variables) > degree:
            return None
        terms.append((coefficient, tuple(variables)))
    return terms


def _is_square(base: Any, exponent: Any) -> bool:
    return isinstance(base, symbolics.Symbol) and bool(exponent.is_Number) and float(exponent) == 2


def expression_of(terms: Iterable[Term]) -> Any:
    def product(coefficient: float, variables: tuple[Any, ...]) -> Any:
        number = symbolics.Real(coefficient)
        if len(variables) == 2:
            return number * variables[0] * variables[1]
        return symbolics.mul((number, *variables)) if variables else number

    return symbolics.add([product(*term) for term in terms if term[0] != 0] or [symbolics.Integer(0)])
