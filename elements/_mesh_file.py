"""From a mesher's file to sound plate cells of one order, or an error that says what is wrong."""

import io
from codecs import BOM_UTF8
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.core.errors import ModelError
from fem_dowel.core.files import PathLike

from ._cells import CELLS, determinant
from ._numbering import narrow_band
from ._sides import segments

if TYPE_CHECKING:
    import meshio

#: The cells that are read, by meshio's name, with their numbers of corners and of nodes.
_KINDS = {"triangle": (3, 3), "triangle6": (3, 6), "quad": (4, 4), "quad8": (4, 8), "quad9": (4, 9)}
#: meshio lists a cell's corners round its edge, then its sides and its centre. This is row by row.
_ROW_BY_ROW = {4: [0, 3, 1, 2], 9: [0, 7, 3, 4, 8, 6, 1, 5, 2]}
#: Differences of level below this part of the mesh's extent are the rounding of a file's digits.
_LEVEL = 1e-6


def read(path: PathLike) -> "meshio.Mesh":
    """The mesh in a file. meshio prints its complaints and ends the program, which this stops."""
    import meshio

    if not Path(path).is_file():
        raise ModelError("there is no such file")
    if not Path(path).stat().st_size:
        raise ModelError("the file is empty")
    said = io.StringIO()
    try:
        with redirect_stdout(said), redirect_stderr(said), np.errstate(all="ignore"):
            with Path(path).open("rb") as file:
                if file.read(len(BOM_UTF8)) != BOM_UTF8:
                    return meshio.read(path)
                rest = file.read()
            with TemporaryDirectory() as folder:  # Notepad's byte order mark stops most readers
                (copy := Path(folder, Path(path).name)).write_bytes(rest)
                return meshio.read(copy)
    except ImportError as error:
        raise ModelError(f"meshio needs the package {error.name} for this format") from None
    except (Exception, SystemExit) as error:  # a damaged file fails in any way in its parser
        reason = said.getvalue() if isinstance(error, SystemExit) else str(error)
        reason = " ".join(reason.split())[:200] or type(error).__name__
        raise ModelError(f"meshio cannot read it as a mesh ({reason})") from None


def plate_cells(mesh: "meshio.Mesh") -> tuple[Array, list[Indices]]:
    """The (p, 3) points that cells use, and one array of counter-clockwise cells for each kind.

    The cells list their nodes as ``ThickPlate`` takes them, and keep the order of the file.
    """
    points, blocks = _surface(mesh)
    if any(cells.shape[1] > 4 for cells in blocks):
        points, blocks = _quadratic(points, blocks)
    kinds = [np.vstack(same) for m in CELLS if (same := [b for b in blocks if b.shape[1] == m])]
    kinds = [_once_each(cells[:, _ROW_BY_ROW.get(cells.shape[1], slice(None))]) for cells in kinds]
    order = narrow_band(points, kinds)
    numbers = np.empty(len(points), np.intp)
    numbers[order] = np.arange(len(order))
    points = _level(points[order])
    kinds = [_counter_clockwise(points, numbers[cells]) for cells in kinds]
    _refuse_folds(points, kinds)
    return points, kinds


def place(point: Array) -> str:
    """A point in plan, for messages."""
    return f"({point[0]:.7g}, {point[1]:.7g})"


def _surface(mesh: "meshio.Mesh") -> tuple[Array, list[Indices]]:
    """The points in space, and the blocks of triangles and quadrilaterals in meshio's order."""
    points = np.asarray(mesh.points, dtype=float)
    blocks: list[Indices] = []
    for block in mesh.cells:
        if block.type.startswith(("vertex", "line")) or not len(block.data):
            continue
        if block.type not in _KINDS:
            raise ModelError(
                f"it has cells of the kind {block.type!r}. Mesh the slab's plan alone, in linear "
                "or quadratic triangles and quadrilaterals"
            )
        cells, (corners, size) = np.asarray(block.data).astype(np.intp), _KINDS[block.type]
        if cells.shape[1:] != (size,) or cells.min() < 0 or cells.max() >= len(points):
            raise ModelError(f"each {block.type} must list {size} of its {len(points)} points")
        blocks += _without_repeated_corners(cells) if corners == 4 else [cells]
    if not blocks:
        raise ModelError(
            "it has no triangles or quadrilaterals. Mesh it in two dimensions; in Gmsh, put the "
            "surface in a physical group if anything else is in one"
        )
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise ModelError(f"its points must be rows of (x, y) or (x, y, z), not {points.shape}")
    if not all(np.isfinite(points[cells]).all() for cells in blocks):
        raise ModelError("a point of its cells has a coordinate that is not finite")
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), [b for b in blocks if len(b)]


def _without_repeated_corners(quads: Indices) -> list[Indices]:
    """The true quadrilaterals, and the triangles that some programs write as one."""
    collapsed = quads[:, :4] == np.roll(quads[:, :4], -1, axis=1)
    is_triangle = collapsed.sum(axis=1) == 1
    kept = np.tile(~collapsed[is_triangle], 2)[:, : quads.shape[1]]
    triangles = quads[is_triangle, :8][kept].reshape(-1, kept.shape[1] * 3 // 4)
    return [quads[~is_triangle], triangles]


def _quadratic(points: Array, blocks: list[Indices]) -> tuple[Array, list[Indices]]:
    """The same mesh with 6 nodes in every triangle and 9 in every quadrilateral.

    A side that has a middle node in one cell gives it to the cell on its other side.
    """
    corners = [cells[:, : 3 if cells.shape[1] in (3, 6) else 4] for cells in blocks]
    ends, labels = np.unique(np.sort(segments(corners), axis=1), axis=0, return_inverse=True)
    sides = np.split(labels, np.cumsum([each.size for each in corners])[:-1])
    sides = [own.reshape(each.shape) for own, each in zip(sides, corners, strict=True)]
    middles = len(points) + np.arange(len(ends))
    points = np.vstack([points, points[ends].mean(axis=1)])
    for cells, own in zip(blocks, sides, strict=True):
        if cells.shape[1] > 4:
            middles[own] = cells[:, own.shape[1] : 2 * own.shape[1]]
    raised = []
    for cells, own in zip(blocks, sides, strict=True):
        if cells.shape[1] <= 4:
            cells = np.hstack([cells, middles[own]])
        if cells.shape[1] == 8:
            # The eight shape functions at the centre are -1/4 at a corner and 1/2 on a side.
            centres = np.repeat([-0.25, 0.5], 4) @ points[cells]
            cells = np.column_stack([cells, len(points) + np.arange(len(cells))])
            points = np.vstack([points, centres])
        raised.append(cells)
    return points, raised


def _once_each(cells: Indices) -> Indices:
    """The cells without repeats. Gmsh's format 2 writes a cell once for each of its groups."""
    corners = np.sort(cells[:, CELLS[cells.shape[1]].corners], axis=1)
    return cells[np.sort(np.unique(corners, axis=0, return_index=True)[1])]


def _level(points: Array) -> Array:
    """The points at exactly one z."""
    low, high = points.min(axis=0), points.max(axis=0)
    if high[2] - low[2] > _LEVEL * (high - low).max():
        raise ModelError(
            f"it is not flat and level: z runs from {low[2]:g} to {high[2]:g}. Mesh the slab's "
            "plan in x and y, at one z"
        )
    points[:, 2] = np.median(points[:, 2])
    return points


def _counter_clockwise(points: Array, cells: Indices) -> Indices:
    """The cells, each turned over if it ran clockwise. Its Jacobian must keep one sign."""
    cell = CELLS[cells.shape[1]]
    plan = points[cells, :2] - points[cells[:, :1], :2]
    slopes = cell.functions(cell.grid(2 if cell.order == 1 else 7))[1]
    jacobians = determinant(np.moveaxis(np.tensordot(plan, slopes, (1, 2)), 1, 3))
    sense = np.sign(jacobians.sum(axis=1, keepdims=True))
    folded: Mask = (jacobians * sense).min(axis=1) <= 1e-9 * np.abs(plan).max(axis=(1, 2)) ** 2
    if folded.any():
        raise ModelError(
            f"the cell at {place(points[cells[folded][0]].mean(axis=0))} is folded, or has no "
            "area, or has a corner of 180 degrees or more. Mesh that part again"
        )
    # The mirror image of the reference cell has r and s exchanged.
    mirror = np.abs(cell.nodes[:, None] - cell.nodes[:, ::-1]).sum(axis=2).argmin(axis=1)
    return np.where(sense < 0, cells[:, mirror], cells)


def _refuse_folds(points: Array, kinds: list[Indices]) -> None:
    """Counter-clockwise neighbours run along their common side in opposite directions."""
    sides = segments(cells[:, CELLS[cells.shape[1]].corners] for cells in kinds)
    directed = np.sort(sides[:, 0] * len(points) + sides[:, 1])
    if (twice := directed[1:][directed[1:] == directed[:-1]]).size:
        middle = points[list(divmod(twice[0], len(points)))].mean(axis=0)
        raise ModelError(
            f"a cell at {place(middle)} is folded over its neighbour. Mesh that part again"
        )
