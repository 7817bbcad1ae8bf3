"""Our side of each race gives the exact answer. Nothing here is timed."""

import numpy as np
import pytest

from fem_dowel.benchmarks.speed import histories
from fem_dowel.benchmarks.speed.races import OURS, RACES


@pytest.mark.parametrize("race", RACES, ids=lambda race: race.work)
def test_our_answer(race):
    np.testing.assert_allclose(race.jobs[OURS](), race.exact(), rtol=race.tolerance)


def test_our_loops_are_those_of_opensees():
    pytest.importorskip("openseespy")
    peer = histories.opensees(histories.FINE)
    assert histories.error(histories.ours(), peer) < histories.TOLERANCE
