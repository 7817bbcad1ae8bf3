"""The searches that save time miss no demand by more than 0.3 %, on random joints."""

import pytest
from pytest import approx
from random_joints import changed, random_joint, seeds
from verdict_support import used

import fem_dowel as fd
from fem_dowel.assemblies.pavements import Trials, read_pavement
from fem_dowel.assemblies.pavements.response import SLAB_RESULTS
from fem_dowel.assemblies.pavements.response.peak_search import PeakSearch
from fem_dowel.cases.run import arguments

pytestmark = pytest.mark.usefixtures("quiet")

MISS = 0.003


def driven(seed):
    case = random_joint(seed)
    return changed(case, moving={"wander": case.get("moving", {}).get("wander", 0.25)})


@pytest.mark.parametrize("seed", seeds(12, 43))
def test_coarse_to_fine_finds_the_peaks_of_every_position(seed, monkeypatch):
    searched = fd.run(driven(seed))
    monkeypatch.setattr(PeakSearch, "coarse_to_fine", PeakSearch.every_position)
    in_full = fd.run(driven(seed))
    for name in SLAB_RESULTS:
        assert getattr(searched, name) == approx(getattr(in_full, name), rel=MISS), name


@pytest.mark.parametrize("seed", seeds(34, 37))
def test_a_screened_candidate_has_the_demands_of_every_position(seed):
    case = changed(driven(seed), joint={"missing": None})
    design = fd.design(case | {"design": {"diameters": [0.02, 0.04], "spacings": [0.25, 0.6]}})
    screened = [candidate for candidate in design.candidates if candidate.screened]
    assert len(screened) >= 3
    trials = Trials(read_pavement(arguments(case))[0])
    for candidate in screened:
        in_full, _ = trials.in_full(candidate)
        assert candidate.max_dowel_shear == approx(in_full.max_dowel_shear, rel=MISS)
        assert used(candidate) == approx({n: used(in_full)[n] for n in used(candidate)}, rel=MISS)
