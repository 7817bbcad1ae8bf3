"""A bar's profile as named columns."""

import numpy as np
import pytest

import fem_dowel as fd

NAMES = ["x", "deflection", "rotation", "moment", "shear", "bearing_stress"]


def profile(shear):
    return fd.assemblies.cantilever(
        fd.Dowel(diameter="1.5 in", embedment="9 in"),
        joint=fd.Joint(width="0.25 in"),
        load=fd.Load(shear=shear),
        foundation=fd.Foundation(support_modulus="1500 kci"),
    ).profile(5)


def test_the_columns_are_the_fields():
    one = profile(8000.0)
    assert list(one.table()) == NAMES
    for name, column in one.table().items():
        assert column.tolist() == getattr(one, name).tolist()


def test_an_array_of_designs_is_one_long_table():
    table, second = profile(np.array([8000.0, 5000.0])).table(), profile(5000.0).table()
    assert list(table) == ["design", *NAMES]
    for name in NAMES:
        assert table[name][table["design"] == 1] == pytest.approx(second[name], abs=1e-6)
