"""Cells and fields to draw, and their export for ParaView."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Indices
from .errors import InputError
from .files import PathLike, replacing

# Corners of a structured cell in VTK's order, by the number of grid directions.
_CORNERS: dict[int, tuple[str, list[tuple[int, ...]]]] = {
    1: ("line", [(0,), (1,)]),
    2: ("quad", [(0, 0), (1, 0), (1, 1), (0, 1)]),
    3: ("hexahedron", [(*xy, z) for z in (0, 1) for xy in [(0, 0), (1, 0), (1, 1), (0, 1)]]),
}


@dataclass(frozen=True, eq=False)
class Mesh:
    """Cells and fields to draw, as ``Element.cells`` returns them.

    Pieces never share points, so a field may jump from one to the next.

    Args:
        points: The (p, 3) coordinates, in the model's unit of length.
        cells: Pairs of a meshio cell type, such as "line" or "quad", and its rows of points.
        fields: Named values at the points. ``displacement`` is (p, 3), and the others are (p,).

    Example:
        >>> import numpy as np
        >>> import fem_dowel as fd
        >>> line = fd.Mesh(np.eye(2, 3), (("line", np.array([[0, 1]])),), {"moment": np.ones(2)})
        >>> line.write("line.vtu")
    """

    points: Array
    cells: tuple[tuple[str, Indices], ...]
    fields: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def grids(cls, points: Array, displacement: Array, **fields: ArrayLike) -> Mesh:
        """Structured pieces of lines, quads or hexahedra.

        ``points`` is (pieces, i, 3), (pieces, i, j, 3) or (pieces, i, j, k, 3), right-handed in
        i, j, k. ``displacement`` broadcasts to it, and each field to it less its last axis.
        """
        shape = points.shape[:-1]
        kind, corners = _CORNERS[len(shape) - 1]
        number = np.arange(np.prod(shape)).reshape(shape)
        side = (slice(None, -1), slice(1, None))
        cells = [number[(slice(None), *(side[c] for c in corner))].ravel() for corner in corners]
        data: dict[str, Array]
        data = {name: np.broadcast_to(value, shape).ravel() for name, value in fields.items()}
        data["displacement"] = np.broadcast_to(displacement, points.shape).reshape(-1, 3)
        return cls(points.reshape(-1, 3), ((kind, np.stack(cells, axis=1)),), data)

    @classmethod
    def join(cls, meshes: Iterable[Mesh]) -> Mesh:
        """One mesh from many. A field is zero on the pieces that lack it."""
        pieces = list(meshes)
        starts = np.cumsum([0, *(len(piece.points) for piece in pieces)])
        cells = tuple(
            (kind, nodes + start)
            for piece, start in zip(pieces, starts, strict=False)
            for kind, nodes in piece.cells
        )
        fields: dict[str, Array] = {}
        for piece, start in zip(pieces, starts, strict=False):
            for name, values in piece.fields.items():
                if name not in fields:
                    fields[name] = np.zeros((starts[-1], *values.shape[1:]))
                fields[name][start : start + len(values)] = values
        return cls(np.concatenate([piece.points for piece in pieces]), cells, fields)

    def write(
        self, path: PathLike, colour: str = "deflection", notes: Mapping[str, float] | None = None
    ) -> None:
        """Save as a VTK unstructured grid, which opens coloured by the field ``colour``.

        ``notes`` are named numbers about the whole mesh: VTK's field data.
        """
        import meshio

        if Path(path).suffix.lower() != ".vtu":
            raise InputError("ParaView knows the format by its suffix: use .vtu", file=str(path))
        data = {_attribute(name): values for name, values in self.fields.items()}
        # VTK colours by the active scalars and warps by the active vectors.
        roles = {"Scalars": self._telling(colour), "Vectors": "displacement"}
        active = [f'{role}="{_attribute(n)}"' for role, n in roles.items() if n in self.fields]
        noted = "".join(note_xml(name, value) for name, value in (notes or {}).items())
        with replacing(path) as draft:
            meshio.vtu.write(draft, meshio.Mesh(self.points, list(self.cells), data))
            xml = draft.read_bytes()  # meshio can write neither of these
            xml = xml.replace(b"<PointData>", f"<PointData {' '.join(active)}>".encode(), 1)
            if noted:
                xml = xml.replace(
                    b"<Piece", f"<FieldData>\n{noted}</FieldData>\n<Piece".encode(), 1
                )
            draft.write_bytes(xml)

    def _telling(self, wanted: str) -> str:
        """The wanted field, unless it is absent or zero and another has something to show."""
        names = [name for name in (wanted, "displacement", *self.fields) if name in self.fields]
        return next((name for name in names if self.fields[name].any()), wanted)


def note_xml(name: str, value: float) -> str:
    """One entry of a VTU file's field data. It is a number, since meshio cannot read text there."""
    form = 'type="Float64" NumberOfTuples="1" format="ascii"'
    return f'<DataArray Name="{_attribute(name)}" {form}>{value:.12g}</DataArray>\n'


def vectors(x: ArrayLike = 0.0, y: ArrayLike = 0.0, z: ArrayLike = 0.0) -> Array:
    """Broadcast three components into an array of points or displacements."""
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1, dtype=float)


def _attribute(name: str) -> str:
    # meshio writes names into the XML as they are, in the locale's encoding.
    return escape(name, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()
