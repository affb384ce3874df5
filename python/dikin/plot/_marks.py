"""Plotly's traces as plain dictionaries, in the plane or in space. `escaped` keeps a name as text."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._data.arrays import Vector
from .._data.text import printable
from .._display.notation import TEXT
from .._problem import Problem
from ._boundary import Constraint

Mark: TypeAlias = dict[str, Any]

_RINGS, _SPOKES = 10, 20  # of the mesh of a sphere
_HOVER_POINTS = 24  # along an edge, since Plotly finds only a line's points under the pointer


def escaped(text: str) -> str:
    """Plotly obeys some HTML tags, and typesets what stands between dollar signs."""
    return html.escape(printable(text), quote=False).replace("$", "&#36;")


def variable_names(problem: Problem) -> list[str]:
    names = (TEXT.name(problem.column_names, "x", j) for j in range(problem.shape[1]))
    return [re.sub("^([A-Za-z])([0-9]+)$", r"\1<sub>\2</sub>", escaped(name)) for name in names]


def described(constraints: Iterable[Constraint], problem: Problem) -> str:
    names = variable_names(problem)
    parts = ((escaped(each.name(problem)), each.inequality(problem, names)) for each in constraints)
    return "<br>".join(": ".join(filter(None, pair)) for pair in parts)


def points(where: Vector, hover: str | Sequence[str] | None = None, **style: Any) -> Mark:
    kind = "scatter3d" if where.shape[1] == 3 else "scatter"
    text = {"hoverinfo": "skip"} if hover is None else {"hoverinfo": "text", "hovertext": hover}
    return {"type": kind, "mode": "markers", "showlegend": False, **_coordinates(where), **text, **style}


def line(where: Vector, colour: str, width: float, dash: str = "solid", **style: Any) -> Mark:
    width *= 2 if where.shape[1] == 3 else 1  # WebGL draws lines thinner
    look: Mark = {"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}
    return points(where, **look | style)


def marker(dimension: int, colour: str, size: float, **style: Any) -> dict[str, Any]:
    return {"color": colour, "size": size * (0.4 if dimension == 3 else 1), **style}


def broken(lines: Iterable[Vector], dimension: int) -> Vector:
    """Several lines as one, with a gap after each."""
    gap = np.full((1, dimension), np.nan)
    return np.vstack([gap[:0], *(part for each in lines for part in (each, gap))])


def edges(named: Sequence[tuple[str, Vector]], dimension: int, colour: str) -> Mark:
    """Segments that show their names under the pointer. Their ends are left to the corners."""
    shares = np.linspace(0, 1, _HOVER_POINTS + 2)[1:-1, None]
    where = broken((ends[0] + shares * (ends[1] - ends[0]) for _, ends in named), dimension)
    return line(where, colour, 1.5, hover=[name for name, _ in named for _ in range(_HOVER_POINTS + 1)])


def surface(named: Sequence[tuple[str, Vector]], colour: str, opacity: float) -> Mark:
    """Convex polygons in space, each with the name that it shows under the pointer, or with none."""
    firsts = np.cumsum([0, *(len(face) for _, face in named)])
    fans = [
        (f, f + k, f + k + 1)
        for f, (_, face) in zip(firsts, named, strict=False)
        for k in range(1, len(face) - 1)
    ]
    mesh = _mesh(np.vstack([np.empty((0, 3)), *(face for _, face in named)]), fans, colour, opacity)
    if any(name for name, _ in named):
        mesh |= {"hoverinfo": "text", "hovertext": [name for name, face in named for _ in face]}
    return mesh


def unit_sphere(dimension: int) -> Vector:
    """Points for `ball`. In one dimension they are the two ends."""
    if dimension == 1:
        return np.array([[-1.0], [1.0]])
    if dimension == 2:
        angles = np.linspace(0, 2 * np.pi, 73)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    around, down = np.meshgrid(np.arange(_SPOKES) * 2 * np.pi / _SPOKES, np.linspace(0, np.pi, _RINGS + 1))
    return np.stack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)], -1).reshape(
        -1, 3
    )


def ball(where: Vector, colour: str, is_solid: bool) -> Mark:
    """The image of `unit_sphere`, or nothing if `where` is empty."""
    if is_solid:
        pairs = [
            (r * _SPOKES + s, r * _SPOKES + (s + 1) % _SPOKES) for r in range(_RINGS) for s in range(_SPOKES)
        ]
        triangles = [t for a, b in pairs for t in ((a, b, a + _SPOKES), (b, b + _SPOKES, a + _SPOKES))]
        return _mesh(where, triangles if len(where) else [], colour, 0.3) | {"lighting": {"ambient": 0.7}}
    fill = {"fill": "toself", "fillcolor": translucent(colour, 0.12)} if where.shape[1] == 2 else {}
    return line(where, colour, 1.3, **fill)


def translucent(colour: str, opacity: float) -> str:
    return f"rgba({', '.join(str(int(colour[k : k + 2], 16)) for k in (1, 3, 5))}, {opacity})"


def _mesh(where: Vector, triangles: Sequence[Sequence[int]], colour: str, opacity: float) -> Mark:
    corners = dict(zip("ijk", np.reshape(triangles, (-1, 3)).T.astype(int).tolist(), strict=True))
    style = {
        "color": colour,
        "opacity": opacity,
        "hoverinfo": "skip",
        "lighting": {"ambient": 1, "diffuse": 0},
    }
    return {"type": "mesh3d", **_coordinates(where), **corners, **style}


def _coordinates(where: Vector) -> dict[str, list[float | None]]:
    columns = (
        [float(f"{v:.12g}") if np.isfinite(v) else None for v in column] for column in where.T.tolist()
    )
    return dict(zip("xyz", columns, strict=False))
