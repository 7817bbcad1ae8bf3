"""Fixtures and settings for every test."""

import sys

import pytest
from hypothesis import settings

from fem_dowel.cli import main
from fem_dowel.core import structure
from fem_dowel.physics.cautions import gathering

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command line in this process: returns (exit code, stdout, stderr)."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["fem-dowel", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def factorisations(monkeypatch):
    """The size of each matrix that is factored."""
    sizes, factorise = [], structure.factorise
    monkeypatch.setattr(
        structure, "factorise", lambda at, k: sizes.append(at.size) or factorise(at, k)
    )
    return sizes


@pytest.fixture
def quiet():
    """Leave warnings on their results, in place of raising them."""
    with gathering():
        yield


@pytest.fixture
def out(tmp_path):
    """The name of a sweep's file."""
    return tmp_path / "résultats 1.csv"
