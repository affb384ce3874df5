"""The region as a method sees it from one iterate: scaled so that its ellipsoid there is the unit ball."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from .._data.arrays import Vector
from .._problem import Problem
from .._result import Iterate
from ._boundary import constraints
from ._inequalities import inequalities

_ON_EQUATIONS = 1e-6  # the primal residual
_SINGULAR = 1e-14  # the shortest axis of an ellipsoid, as a fraction of its longest


@dataclass(frozen=True)
class View:
    """A point `centre + Z·t` is seen at `u = M·t / (1 + q·t)`.

    The region is `G·u ≤ h`, with a row for each constraint. `q` is zero, except for Karmarkar's method.
    """

    centre: Vector
    Z: Vector
    M: Vector
    q: Vector
    G: Vector
    h: Vector

    def scaled(self, x: Vector) -> Vector:
        t = np.linalg.lstsq(self.Z, x - self.centre, rcond=None)[0]
        return np.asarray(self.M @ t / (1 + self.q @ t))

    def unscaled(self, points: Vector) -> Vector:
        t = np.linalg.solve(self.M, points.T).T
        with np.errstate(all="ignore"):
            return np.asarray(self.centre + t / (1 - t @ self.q)[:, None] @ self.Z.T)

    def polygon(self, reach: float) -> tuple[Vector, list[tuple[int, Vector]]]:
        """In the plane: the region within `reach` of the centre, and each constraint's edge."""
        corners = reach * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
        G, h, near = self._near(reach)
        if G.shape[1] == 1:  # a segment, drawn as a thin strip
            G, corners = np.pad(G, ((0, 0), (0, 1))), corners * [1, 0.05 / reach]
        corners = _cut(corners, G, h)
        edges = [(k, corners[np.abs(corners @ G[i] - h[i]) < 1e-9 * reach]) for i, k in enumerate(near)]
        return corners, [(k, ends[[0, -1]]) for k, ends in edges if len(ends) > 1]

    def faces(self, reach: float) -> list[tuple[int, Vector]]:
        """In space: each constraint's face, within `reach` of the centre."""
        G, h, near = self._near(reach)
        every_G, every_h = np.vstack([G, np.eye(3), -np.eye(3)]), np.append(h, np.full(6, reach))
        square, found = 2 * reach * np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]), []
        for i, k in enumerate(near):
            plane = h[i] * G[i] + square @ null_space(G[i][None]).T
            if len(face := _cut(plane, every_G, every_h + 1e-9 * reach)) > 2:
                found.append((k, face))
        return found

    def _near(self, reach: float) -> tuple[Vector, Vector, list[int]]:
        """The constraints that can cut the picture, with normals of length 1, and their numbers."""
        sizes = np.linalg.norm(self.G, axis=1)
        near = np.flatnonzero((sizes > 0) & (self.h < 2 * reach * sizes))
        return self.G[near] / sizes[near, None], self.h[near] / sizes[near], near.tolist()


class Scaling:
    """Makes the views of one problem. Each is turned as little as possible from the picture of the region."""

    def __init__(self, problem: Problem, screen: Vector) -> None:
        """The rows of `screen` are the picture's axes, as functions of the problem's variables."""
        self.constraints = constraints(problem)
        Z, n = inequalities(problem, "page").Z, problem.shape[1]
        self.dimension = Z.shape[1]
        seen = screen[: max(self.dimension, 2)] @ Z
        is_faithful = 0 < self.dimension <= len(seen) and np.linalg.cond(seen) < 1e6
        self._Z = Z @ np.linalg.inv(seen) if is_faithful and len(seen) == self.dimension else Z
        self._G = np.reshape([each.sign * each.form for each in self.constraints], (-1, n))
        self._h = np.array([each.sign * each.limit for each in self.constraints])

    def view(self, iterate: Iterate, method: str) -> View | None:
        """None for an iterate that is not strictly inside, unless it has an ellipsoid of its own."""
        if not self.dimension or method == "simplex" or not np.isfinite(iterate.x).all():
            return None
        slacks, rates, q = self._h - self._G @ iterate.x, self._G @ self._Z, np.zeros(self.dimension)
        if iterate.ellipsoid is not None:
            back = np.linalg.pinv(self._Z)
            squares, vectors = np.linalg.eigh(back @ iterate.ellipsoid @ back.T)
            if not squares[0] > _SINGULAR * squares[-1]:
                return None
            M = vectors / np.sqrt(squares) @ vectors.T
            return View(iterate.x, self._Z, M, q, rates @ np.linalg.inv(M), slacks)
        if len(slacks) < self.dimension or not (
            (slacks > 0).all() and iterate.residuals.primal < _ON_EQUATIONS
        ):
            return None
        falls, radius = rates / slacks[:, None], 1.0  # each slack over its present value is 1 − falls·t
        if method == "karmarkar":
            is_on_simplex = np.abs(self._G.sum(axis=0) @ self._Z).max() < 1e-9 * np.abs(rates).max()
            if not (
                is_on_simplex
                and len(slacks) == len(iterate.x)
                and math.isclose(slacks.sum(), 1, rel_tol=1e-6)
            ):
                falls = np.vstack([falls, q])  # the canonical form adds a variable that is always 1
            q, radius = -falls.mean(axis=0), math.sqrt(len(falls) / (len(falls) - 1))
            falls = falls + q
        U, sizes, Vt = np.linalg.svd(falls, full_matrices=False)
        if not sizes[-1] > _SINGULAR * sizes[0]:
            return None
        G = radius * (U @ Vt)[: len(slacks)]
        return View(iterate.x, self._Z, Vt.T * sizes @ Vt / radius, q, G, np.ones(len(slacks)))


def _cut(corners: Vector, G: Vector, h: Vector) -> Vector:
    """The part of a convex polygon in which G·u ≤ h (Sutherland and Hodgman 1974)."""
    for normal, limit in zip(G, h, strict=True):
        excess, kept = corners @ normal - limit, []
        if not (excess > 0).any():
            continue
        for k in range(len(corners)):
            if excess[k - 1] * excess[k] < 0:
                kept.append(
                    corners[k] + excess[k] / (excess[k] - excess[k - 1]) * (corners[k - 1] - corners[k])
                )
            if excess[k] <= 0:
                kept.append(corners[k])
        corners = np.reshape(kept, (-1, len(normal)))
    return corners
