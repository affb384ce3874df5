"""What one step of an interior method holds."""

from __future__ import annotations

from dataclasses import dataclass

from .._display.notation import Number
from .textbook import Array, Textbook


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StepData:
    lp: Textbook
    kind: str  # "long", "short", "phase I", "barrier" or "karmarkar"
    number: int
    start: Array
    D: Array
    A: Array
    c: Array
    P: Array
    projected: Array
    length: Number
    scaled_x: Array
    x: Array
    original_x: Array
    objective: Number
    remarks: tuple[str, ...] = ()
    # For affine scaling and the barrier method:
    duals: Array | None = None
    reduced_costs: Array | None = None
    fraction: Number | None = None
    barrier: float | None = None
    # For Karmarkar's method:
    radius: float | None = None
    bound: float | None = None
    room: float | None = None
    start_potential: float | None = None
    potential: float | None = None
