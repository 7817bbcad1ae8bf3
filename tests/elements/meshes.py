"""Synthetic meshes of every kind of cell, as a mesher would list them."""

import meshio
import numpy as np

from fem_dowel import Model
from fem_dowel.elements import PlateMesh, ThickPlate

#: A name of two kinds is a chequerboard of them.
KINDS = [
    *("triangle", "quad", "triangle+quad"),
    *("triangle6", "quad8", "quad9", "triangle6+quad9", "triangle+quad8"),
]


def square(kind, count, jitter=0.0, shape=lambda points: points, keep=lambda x, y: True):
    """The unit square, mapped by ``shape``. Every third cell runs clockwise."""
    ends = np.linspace(0, 1, count + 1)
    corners = np.stack(np.meshgrid(ends, ends, indexing="ij"), axis=-1)
    inner = corners[1:-1, 1:-1]
    inner += np.random.default_rng(1).uniform(-1, 1, inner.shape) * jitter / count
    numbers, blocks, kinds = {}, {}, kind.split("+")
    for i, j in np.ndindex(count, count):
        quad, name = (
            corners[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]],
            kinds[(i + j) % len(kinds)],
        )
        if not keep(*quad.mean(axis=0)):
            continue
        quad = quad[::-1] if (i + 2 * j) % 3 == 0 else quad
        for cell in [quad] if "quad" in name else [quad[:3], quad[[0, 2, 3]]]:
            places = list(cell)
            places += list((cell + np.roll(cell, -1, axis=0)) / 2) * name[-1].isdigit()
            places += [cell.mean(axis=0)] * (name == "quad9")
            row = [numbers.setdefault(tuple(place), len(numbers)) for place in places]
            blocks.setdefault(name, []).append(row)
    return meshio.Mesh(shape(np.array(list(numbers))), list(blocks.items()))


def plated(mesh, *properties, **options):
    """A model, its slab and its sets of plates."""
    model = Model()
    slab = PlateMesh(model, mesh)
    return model, slab, [model.add(ThickPlate(c, *properties, **options)) for c in slab.cells]
