"""BLAS runs on one thread inside our calls, and is left as it was found."""

import subprocess
import sys

import numpy as np
import pytest
from support import ROOT
from threadpoolctl import threadpool_info, threadpool_limits

import fem_dowel as fd


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


class Watching(fd.Element):
    dofs = ("w",)

    def stiffness(self, xyz):
        self.seen = threads()
        return np.eye(1)


def test_the_callers_threads_come_back_even_after_an_error():
    model = fd.Model()
    spring = model.add(Watching(model.add_nodes([0.0])))
    with threadpool_limits(2, "blas"):
        before = threads()
        model.solve()
        assert (spring.seen, threads()) == ({1} if before else set(), before)
        with pytest.raises(fd.ModelError):
            model.solve("no such case")
        assert threads() == before


def test_a_specimen_does_not_import_the_pavement():
    script = "import sys, fem_dowel; fem_dowel.run(sys.argv[1]).summary(); print(*sys.modules)"
    case = ROOT / "examples" / "t253.toml"
    loaded = subprocess.check_output([sys.executable, "-c", script, case], text=True, cwd=ROOT)
    assert "assemblies.specimens" in loaded
    assert "pavements" not in loaded
