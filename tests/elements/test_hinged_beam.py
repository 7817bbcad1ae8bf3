"""The element of a dowel's curve, against closed forms and against hinges that are stiff links."""

import numpy as np
import pytest
from pytest import approx

import fem_dowel as fd
from fem_dowel.elements import BeddedBeam, HingedBeam, Link

EI, GA, K, CRUSHING, MP = 3.5e6, 1.2e7, 1.9e6, 1.9e4, 2e4


def hinged(x, moment, *beam, **bed):
    model = fd.Model(checked=False)
    nodes = model.add_nodes(x)
    pairs = np.column_stack([nodes[:-1], nodes[1:]])
    return model, nodes, model.add(HingedBeam(BeddedBeam(pairs, *beam, **bed), moment))


@pytest.mark.parametrize("moment", [None, 100.0])
def test_a_hinge_is_rigid_until_it_yields(moment):
    model, nodes, _ = hinged([0.0, 0.3, 2.0], moment, 8.0, 0.0, 5.0)
    model.fix(nodes[0], ["w", "theta"])
    model.load(nodes[-1], "w", 3.0)
    solution = model.solve()
    assert solution.displacement(nodes[-1], "w") == approx(1.0 + 1.2)  # P L^3 / 3 EI + P L / GA
    assert solution.displacement(nodes[:-1], "kink") == approx(0, abs=1e-12)


def test_a_propped_cantilever_hinges_at_its_root_and_then_collapses():
    """Under a load P at its middle, the root yields at 16 Mp / 3 L, and it collapses at 6 Mp / L.
    In between, the root turns as that of a simple span under P and Mp."""
    model, nodes, _ = hinged([0.0, 1.0, 2.0, 4.0], 12.0, 50.0, 0.0)
    model.fix(nodes[0], ["w", "theta"])
    model.fix(nodes[-1], "w")
    jack = fd.Gauge.at(nodes[2])
    history = model.follow(jack, forces=[16.0, 17.5, 0.0])
    kink = 17.5 * 4**2 / (16 * 50) - 12 * 4 / (3 * 50)
    kinks = [solution.displacement(nodes[0], "kink") for solution in history]
    assert kinks == approx([0, kink, kink], abs=1e-9)
    assert model.follow(jack, readings=[2.0, -2.0]).forces == approx([18, -18])
    with pytest.raises(fd.ModelError, match="collapse"):
        model.follow(jack, forces=[18.1])


def with_links(x, **bed):
    """The same bar from the public elements, with two nodes at each place."""
    model = fd.Model(checked=False)
    before, after = model.add_nodes(np.repeat(x, 2)).reshape(-1, 2).T
    model.add(BeddedBeam(np.column_stack([after[:-1], before[1:]]), EI, K, GA, **bed))
    model.tie(before[1:-1], after[1:-1], "w")
    kinks = fd.Gauge.at(after[:-1], "theta") - fd.Gauge.at(before[:-1], "theta")
    model.add(Link(kinks, 1e4 * EI / np.diff(x), limit=MP))
    return model, fd.Gauge.at(after[0])


@pytest.mark.parametrize("seed", range(3))
def test_holding_hinges_back_gives_the_loops_of_links_and_overloads_none(seed):
    random = np.random.default_rng(seed)
    x, bed = 0.5 * np.sinh(np.linspace(0, 3.5, 31)), {"limit": CRUSHING, "clearance": 1e-3 * seed}
    path = random.uniform(0.04, 0.08, 3) * [1, -1, 1]
    model, nodes, bar = hinged(x, MP, EI, K, GA, **bed)
    history = model.follow(
        fd.Gauge.at(nodes[0]), readings=np.linspace([0, *path[:-1]], path, 5).T.ravel()
    )
    linked, jack = with_links(x, **bed)
    wanted = linked.follow(jack, readings=history.readings).forces
    assert history.forces == approx(wanted, abs=2e-3 * np.abs(wanted).max())
    moments = [np.abs(solution.end_forces(bar)[:, 1]).max() for solution in history]
    assert max(moments) == approx(MP, rel=1e-9)
