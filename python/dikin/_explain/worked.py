"""The lines that an interior step prints."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from .._display.notation import Text, rounded
from .sections import Line, Section
from .steps import StepData
from .textbook import Array, Textbook

_ROUNDING = 1e-15  # a value this small beside the others is printed as zero


def worked(step: StepData, write: Text) -> Section:
    body = {"karmarkar": _karmarkar, "barrier": _barrier, "phase I": _phase_one}.get(step.kind, _affine)
    lines = [Line("from", "x", write.vector(step.start)), *body(step, write)]
    lines += in_the_problem(step.lp, step.original_x, write)
    lines.append(
        Line("objective", "" if step.lp.M else objective_formula(step.lp), write.number(step.objective))
    )
    return Section(f"Step {step.number}" + ", Phase I" * (step.kind == "phase I"), lines, step.remarks)


def objective_formula(lp: Textbook) -> str:
    return "cᵀx" + (" + k" if lp.offset else "")


def in_the_problem(lp: Textbook, x: Array, write: Text) -> list[Line]:
    return [] if lp.is_the_problem() else [Line("in the problem", "", by_name(lp, x, write))]


def by_name(lp: Textbook, x: Array, write: Text) -> str:
    names = [write.name(lp.problem.column_names, "x", j) for j in range(len(x))]
    return f"{write.listed(names)} = {write.vector(x)}"


def swept(values: Array, size: float, tolerance: float = _ROUNDING) -> Array:
    return values if values.dtype == object else np.where(np.abs(values) < tolerance * size, 0.0, values)


def _scaling(step: StepData, write: Text) -> Iterator[Line]:
    yield Line("scale x to ones", "D", write.formula("diag") + write.vector(step.start))
    yield Line("", "AD", write.matrix(step.A))


def _projector(step: StepData, write: Text) -> Line:
    return Line("projector", "P = I - (AD)ᵀ·(AD²·Aᵀ)⁻¹·AD", write.matrix(swept(step.P, 1)))


def _norm(p: Array, write: Text) -> Line:
    square = (p * p).sum()
    if p.dtype != object:
        return Line("", "‖p‖", write.number(np.sqrt(square)))
    return Line("", "‖p‖", f"{write.root(write.number(square))} = {write.number(_root(square))}")


def _root(square: Fraction) -> float:
    return float(Decimal(rounded(square, 17)).sqrt())  # a long fraction may be beyond the range of a float


def _move(step: StepData, sign: str, write: Text) -> Iterator[Line]:
    yield Line("move", f"w = 1 {sign} α·p", write.vector(step.scaled_x))
    yield Line("scale back", "x = Dw", write.vector(step.x))


def _affine(step: StepData, write: Text) -> Iterator[Line]:
    assert step.duals is not None
    assert step.reduced_costs is not None
    assert step.fraction is not None
    ahead, back = ("+", "-") if step.lp.problem.maximize else ("-", "")
    p = swept(step.projected, max(abs(step.c)))
    yield from _scaling(step, write)
    yield Line("", "Dc", write.vector(step.c))
    yield _projector(step, write)
    yield Line("projected gradient", "p = P·Dc", write.vector(p))
    yield _norm(p, write)
    yield Line("dual estimate", "y = (AD²·Aᵀ)⁻¹·AD²·c", write.vector(step.duals))
    yield Line("reduced costs", "s = c - Aᵀy", write.vector(p / step.start))
    yield Line("gap", "|cᵀx - bᵀy|", write.number(abs(swept(p.sum(keepdims=True), max(abs(step.c)))[0])))
    yield Line("the option step", "γ", write.number(step.fraction))
    rule = "α = γ / ‖p‖" if step.kind == "short" else f"α = γ / max({back}p)"
    yield Line("step length", rule, write.number(step.length))
    yield from _move(step, ahead, write)


def _phase_one(step: StepData, write: Text) -> Iterator[Line]:
    lp, p = step.lp, swept(step.projected, max(abs(step.projected)))
    size = max(abs(lp.A) @ step.start + abs(lp.b))
    yield Line("residual", "b - Ax", write.vector(swept(lp.b - lp.A @ step.start, size)))
    yield from _scaling(step, write)
    yield Line("shortest correction", "p = (AD)ᵀ·(AD²·Aᵀ)⁻¹·(b - Ax)", write.vector(p))
    yield _norm(p, write)
    if step.fraction is not None:
        yield Line("the option step", "γ", write.number(step.fraction))
    limit = "‖p‖" if lp.settings.step_rule == "short" else "max(-p)"
    yield Line("step length", "α" if step.length == 1 else f"α = γ / {limit}", write.number(step.length))
    yield from _move(step, "+", write)
    yield Line("new residual", "b - Ax", write.vector(swept(lp.b - lp.A @ step.x, size, 1e-13)))


def _barrier(step: StepData, write: Text) -> Iterator[Line]:
    assert step.barrier is not None
    assert step.duals is not None
    assert step.reduced_costs is not None
    sign = "+" if step.lp.problem.maximize else "-"
    yield Line("barrier parameter", "t", write.number(step.barrier))
    yield from _scaling(step, write)
    yield Line("scaled gradient", f"g = Dc/t {sign} 1", write.vector(step.c))
    yield _projector(step, write)
    yield Line("Newton step", "p = P·g", write.vector(swept(step.projected, max(abs(step.c)))))
    yield _norm(step.projected, write)
    yield Line("dual estimate", "y = t·(AD²·Aᵀ)⁻¹·AD·g", write.vector(step.duals))
    yield Line("reduced costs", "s = c - Aᵀy", write.vector(step.reduced_costs))
    yield Line("line search", "α", write.number(step.length))
    yield from _move(step, sign, write)


def _karmarkar(step: StepData, write: Text) -> Iterator[Line]:
    assert step.bound is not None
    assert step.radius is not None
    assert step.potential is not None
    assert step.start_potential is not None
    lp, n = step.lp, len(step.start)
    if step.room is not None:
        yield Line("bounding row", "Σ xⱼ / startⱼ ≤ Q", write.number(step.room))
        yield Line("", "", write.words("It is the last row of B, and its slack is the last entry of x."))
    yield Line("optimum, or bound", "z", write.number(step.bound))
    yield Line("", f"ĉ = c - {'(z - k)' if lp.offset else 'z'}·a", write.vector(step.c / step.start))
    yield Line("potential", "f = n·log |ĉᵀx| - Σ log xⱼ", write.number(step.start_potential))
    yield Line("projective map", "D", write.formula("diag") + write.vector(step.start))
    yield Line("x to the centre", "D⁻¹·x / (1ᵀ·D⁻¹·x)", write.vector(np.full(n, 1 / n)))
    yield Line("BD, over ones", "M", write.matrix(step.A))
    yield Line("", "D·ĉ", write.vector(step.c))
    yield Line("projector", "P = I - Mᵀ·(MMᵀ)⁻¹·M", write.matrix(swept(step.P, 1)))
    yield Line("projected gradient", "p = P·D·ĉ", write.vector(swept(step.projected, max(abs(step.c)))))
    yield _norm(step.projected, write)
    yield Line("inscribed radius", "r = 1 / sqrt(n(n - 1))", write.number(step.radius))
    yield Line("step, in radii", "α", write.number(step.length))
    yield Line("move", f"w = 1/n {'+' if lp.uphill > 0 else '-'} α·r·p / ‖p‖", write.vector(step.scaled_x))
    yield Line("map back", "x = Dw / (aᵀ·Dw)", write.vector(step.x))
    yield Line("new potential", "f", write.number(step.potential))
