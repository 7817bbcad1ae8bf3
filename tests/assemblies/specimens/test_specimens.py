"""The cantilever, Iosipescu and T253 specimens, and arrays of designs in every recipe."""

import numpy as np
import pytest
from support import case, read_vtu

import fem_dowel as fd
from fem_dowel.cases.files import examples
from fem_dowel.physics.units import INCH, LBF, PCI, PSI

SPECIMENS = ("cantilever", "iosipescu", "t253")
#: The bar of ``solve``, its shear, and the weight of its block per length.
D, V, WEIGHT = 1.5 * INCH, 2000 * LBF, 145 / 12 * LBF / INCH
EI, K = 29e6 * PSI * np.pi * D**4 / 64, 2.25e6 * PSI
GA = 29e6 * PSI / 2.58 * np.pi * D**2 / 4 * 6 * 1.29 / (7 + 6 * 0.29)
BETA = (K / (4 * EI)) ** 0.25
#: Stiffer still, and rounding would outweigh the block's bending.
RIGID = {"modulus": 1e16}

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")


def solve(model, **changes):
    """A long 1.5 in bar in weightless concrete, with keys of its tables changed."""
    tables = {
        "dowel": {"diameter": D, "embedment": "40 in"},
        "concrete": {"strength": "6000 psi", "thickness": "12 in", "unit_weight": 0},
        "foundation": {"contact_modulus": K},
        "joint": {"width": "1/2 in"},
        "load": {"shear": V},
    }
    if model != "dowel":
        tables["specimen"] = {"width": "12 in", "block_length": "50 in"}
    return fd.run(changed(tables | {"model": model}, changes))


def changed(tables, changes):
    return tables | {name: tables.get(name, {}) | keys for name, keys in changes.items()}


def friberg(arm):
    """Deflection and slope at the face of an endless bar, with the shear at ``arm``."""
    return V * (1 + BETA * arm) / (2 * BETA**3 * EI), V * (1 + 2 * BETA * arm) / (2 * BETA**2 * EI)


@pytest.mark.parametrize("embedment", [9, 18])
def test_the_three_specimens_agree_but_for_the_blocks_own_bending(embedment):
    def faces(**concrete):
        changes = {
            "dowel": {"length": None, "embedment": embedment * INCH},
            "specimen": {"block_length": (embedment + 1.5) * INCH},
            "foundation": {"contact_modulus": "4044050 psi"},
            "concrete": {"unit_weight": 0, **concrete},
        }
        return [fd.run(case("t253", model=name, **changes)).face_deflection for name in SPECIMENS]

    cantilever, *shear_tests = faces()
    assert shear_tests == pytest.approx([cantilever] * 2, rel=5e-3)
    assert faces(modulus=1e14) == pytest.approx([cantilever] * 3, rel=1e-6)


@pytest.mark.parametrize("semi_infinite", [False, True])
@pytest.mark.parametrize("c", [0, 1e-12, 1e-6, 0.5 * INCH])
@pytest.mark.parametrize("model", ["iosipescu", "t253", "dowel"])
def test_fribergs_closed_form_down_to_a_closed_joint(model, c, semi_infinite):
    foundation = {"semi_infinite": semi_infinite}
    result = solve(model, joint={"width": c}, concrete=RIGID, foundation=foundation)
    y0, slope = friberg(c / 2)
    assert result.face_deflection == pytest.approx(y0, rel=1e-5)
    step = 2 * y0 + c * slope + V * c**3 / (12 * EI) + V * c / GA
    assert result.relative_deflection == pytest.approx(step, rel=1e-5)


@pytest.mark.parametrize("arm", [0, 0.25 * INCH, 6 * INCH])
def test_the_cantilever_against_timoshenkos_closed_form(arm):
    result, (y0, slope) = solve("cantilever", specimen={"arm": arm}), friberg(arm)
    assert result.face_deflection == pytest.approx(y0, rel=1e-9)
    tip = y0 + arm * slope + V * arm**3 / (3 * EI) + V * arm / GA
    assert result.relative_deflection == pytest.approx(tip, rel=1e-9)

    def moment(x):
        wave = (1 + BETA * arm) * np.sin(BETA * x) + BETA * arm * np.cos(BETA * x)
        return -V / BETA * np.exp(-BETA * x) * wave

    peak = -moment(np.arctan(1 / (1 + 2 * BETA * arm)) / BETA)
    assert result.max_moment == pytest.approx(peak, rel=1e-7)
    assert result.bending_stress == pytest.approx(32 * peak / (np.pi * D**3), rel=1e-7)
    profile = result.profile()
    inside = profile.x >= 0
    assert profile.moment[inside] == pytest.approx(moment(profile.x[inside]), abs=1e-5 * peak)


@pytest.mark.parametrize("foundation", [{}, {"spreading": "1e6 lbf", "shear_strain": True}])
def test_matching_shear_gives_the_face_deflection_of_a_shear_test(foundation):
    long_arm = {"specimen": {"arm": "4 in"}, "foundation": foundation}
    shear = solve("cantilever", **long_arm).matching_shear
    matched = solve("cantilever", **long_arm, load={"shear": shear})
    wanted = solve("t253", foundation=foundation, concrete=RIGID).face_deflection
    assert matched.face_deflection == pytest.approx(wanted, rel=1e-6)
    assert solve("cantilever", foundation=foundation).matching_shear == pytest.approx(V)


@pytest.mark.parametrize("length", [40, 40.05, 50])
@pytest.mark.parametrize("model", ["iosipescu", "t253"])
def test_the_dowel_carries_the_blocks_weight(model, length):
    specimen, heavy = {"block_length": length * INCH}, {"unit_weight": "145 pcf"}
    total = V + WEIGHT * length * INCH
    assert solve(model, specimen=specimen, concrete=heavy).joint_shear == pytest.approx(total)
    weighed = solve(model, specimen=specimen, concrete=heavy | RIGID)
    wanted = friberg(0.25 * INCH)[0] * total / V
    assert weighed.face_deflection == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize("length", [40, 40.07, 50])
@pytest.mark.parametrize("model", ["iosipescu", "t253"])
def test_an_elastic_support_is_a_spring_beside_the_dowel(model, length):
    block = {"concrete": RIGID, "specimen": {"block_length": length * INCH}}
    free = solve(model, **block)
    dowel, support = V / free.relative_deflection, 2000 * PCI * 12 * length * INCH**2
    held = solve(model, **block, subgrade={"modulus": "2000 pci"})
    assert held.relative_deflection == pytest.approx(V / (dowel + support), rel=1e-5)
    assert held.joint_shear == pytest.approx(V * dowel / (dowel + support), rel=1e-5)


@pytest.mark.parametrize("model", ["iosipescu", "t253"])
def test_a_block_that_ends_just_past_a_slender_dowel(model):
    stubs = np.array([0, 0.007, 0.02, 0.1, 0.47, 0.49, 1]) * INCH
    dowel = {"diameter": "3/8 in", "embedment": "3 in", "modulus": "6000 ksi"}
    specimen = {"block_length": 3 * INCH + stubs}
    result = solve(model, dowel=dowel, concrete={"thickness": "24 in"}, specimen=specimen)
    assert result.joint_shear == pytest.approx(V)


def test_the_t253_block_bends_alike_on_either_side_of_the_length_of_a_stub():
    lengths = (40 + np.array([0.0, 0.1, 0.2, 0.3, 0.4])) * INCH
    growth = np.diff(solve("t253", specimen={"block_length": lengths}).relative_deflection)
    # Past the dowel the block carries a moment of about V c / 2.
    EIc = 4.415e6 * PSI * 1728 * INCH**4
    assert growth == pytest.approx(V * (0.25 * INCH) ** 2 * 0.1 * INCH / EIc, rel=0.02, abs=0)


@pytest.mark.parametrize("shear", [V, -V])
@pytest.mark.parametrize("model", [*SPECIMENS, "dowel"])
def test_profiles_are_in_equilibrium_and_agree_with_the_numbers(model, shear):
    result = solve(model, dowel={"embedment": "5 in", "offset": "1 in"}, load={"shear": shear})
    profile = result.profile(2001)
    x, q = profile.x, profile.bearing_stress * D / 1.291

    def integral(y):
        return np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))

    assert np.all(np.diff(x) >= 0)
    assert profile.shear == pytest.approx(profile.shear[0] + integral(q), abs=1e-5 * V)
    assert profile.moment == pytest.approx(integral(profile.shear), abs=1e-5 * V * INCH)
    assert (profile.shear[-1], profile.moment[-1]) == pytest.approx((0, 0), abs=1e-8 * V)
    in_joint = np.abs(x + 0.1 * INCH).argmin()
    assert profile.shear[in_joint] == pytest.approx(-shear if model == "cantilever" else shear)
    assert np.sign([result.face_deflection, result.relative_deflection]).tolist() == [shear / V] * 2
    assert np.abs(profile.bearing_stress).max() == pytest.approx(result.bearing_stress)
    assert np.abs(profile.moment).max() == pytest.approx(result.max_moment, rel=1e-5)
    assert np.abs(profile.shear).max() == pytest.approx(result.shear_stress * np.pi * D**2 / 4)


@pytest.mark.parametrize("shear", [0, "1 kN"])
def test_an_inclined_bar_has_no_collapse_load_at_any_shear(shear):
    load = {"shear": shear}
    assert fd.run(case("bar_collapse", load=load)).collapse_load > 0
    assert fd.run(case("bar_collapse", load=load, dowel={"angle": "60 deg"})).collapse_load is None


@pytest.mark.parametrize(
    ("model", "dowel", "area", "length", "blocks"),
    [
        ("t253", {}, np.pi * 1.5**2 / 4, 2 * 18.5, 2 * (10.35 + 10)),
        ("iosipescu", {"shape": "tube", "wall": "1/4 in"}, np.pi * 1.25 / 4, 18.5, 10.35 + 10),
        (
            "iosipescu",
            {"shape": "ellipse", "height": "1 in", "width": "2 in"},
            np.pi / 2,
            18.5,
            20.35,
        ),
        ("cantilever", {"shape": "rectangle", "height": "1 in", "width": "2 in"}, 2, 9.25, 10.35),
    ],
)
def test_the_vtu_is_the_specimen(model, dowel, area, length, blocks, tmp_path):
    dowel = dowel | {"embedment": "9 in", "diameter": None if "height" in dowel else D}
    result = solve(model, dowel=dowel, specimen={"block_length": "10 in"})
    result.write(tmp_path / "specimen.vtu", "us")
    points, fields, volumes = read_vtu(tmp_path / "specimen.vtu")
    found, steel = result.to_dict("us")["results"], fields["part"] == 1
    assert set(fields["part"]) == {0, 1}
    # A slice of a block is larger than any cell of the dowel, whose outline is a polygon of 32.
    small = volumes < 0.1
    assert volumes.min() > 0
    assert volumes[small].sum() == pytest.approx(area * length, rel=0.007)
    assert volumes[~small].sum() == pytest.approx(144 * blocks)

    down = -fields["displacement"][:, 2]
    assert down == pytest.approx(fields["deflection"])
    x, loaded = (-0.25, steel) if model == "cantilever" else (0.25, ~steel)
    at_load = loaded & np.isclose(points[:, 0], x)
    assert at_load.any()
    assert down[at_load] == pytest.approx(found["relative_deflection"])
    assert not down[~steel & (points[:, 0] < 0)].any()
    for field, name in [("moment", "max_moment"), ("bearing_stress",) * 2, ("bending_stress",) * 2]:
        assert np.nanmax(np.abs(fields[field][steel])) == pytest.approx(found[name], rel=5e-3)
    assert np.abs(fields["shear"][steel]).max() == pytest.approx(2000)


ARRAY_RECIPES = ["cantilever", "iosipescu", "t253", "dowel", "crack", "cracked_beam"]
VLASOV = {"rule": "vlasov", "support_modulus": None}


def example(name, **changes):
    return changed(fd.read_case(examples()[name]), changes)


@pytest.mark.parametrize("name", ["crack", "cracked_beam"])
def test_a_hairline_crack_is_all_but_closed(name):
    widths = np.append(0, np.geomspace(1e-9, 3e-6, 8))
    result = fd.run(example(name, dowel={"diameter": "32 mm"}, joint={"width": widths}))
    assert result.relative_deflection == pytest.approx(result.relative_deflection[0], rel=3e-4)


def assert_entries_are_single_runs(tables, arrays):
    """``arrays`` maps dotted keys to values that broadcast."""

    def run(values):
        changes = {}
        for key, value in zip(arrays, values, strict=True):
            table, name = key.split(".")
            changes.setdefault(table, {})[name] = value
        return fd.run(changed(tables, changes))

    many, values = run(arrays.values()), np.broadcast_arrays(*arrays.values())
    for at in np.ndindex(values[0].shape):
        one = run(value[at] for value in values)
        for name in one.quantities():
            if (wanted := getattr(one, name)) is not None:
                assert getattr(many, name).shape == values[0].shape
                assert getattr(many, name)[at] == pytest.approx(wanted, rel=1e-7, abs=0), name
        assert one.governing is None or many.governing[at] == one.governing
        # With closed and open joints in one array, a profile leaves out the part in the opening.
        for field, wanted in zip(many.profile(5), one.profile(5), strict=True):
            assert field[at][-5:] == pytest.approx(wanted[-5:], abs=1e-7 * np.abs(wanted).max())


@pytest.mark.parametrize("foundation", [{}, VLASOV], ids=["own", "vlasov"])
@pytest.mark.parametrize("name", ARRAY_RECIPES)
def test_each_entry_of_an_array_is_the_single_run(name, foundation):
    concrete = {"strength": "35 MPa", "thickness": "200 mm"}
    size = "height" if name in ("iosipescu", "dowel") else "diameter"
    arrays = {
        f"dowel.{size}": np.array([[0.012], [0.025]]),
        "joint.width": np.array([0.004, 0.0, 0.01]),
        "load.shear": np.array([900.0, 2000.0, -500.0]),
    }
    tables = example(name, concrete=concrete, foundation=foundation)
    if name == "cantilever":
        del tables["specimen"]
    assert_entries_are_single_runs(tables, arrays)


@pytest.mark.parametrize("name", ARRAY_RECIPES)
def test_any_one_input_may_be_the_array(name):
    """The other tables then hold single values, which every result must still broadcast."""
    tables = example(name)
    for table in fd.run(tables).run.tables():
        for key in table.measures().keys() & table.typed.keys():
            factors = [2, 1] if key == "bars" else [1.02, 1] if key != "angle" else [1, 1]
            if key in ("embedment", "offset"):
                factors = [0.9, 1]
            values = getattr(table, key) * np.array(factors)
            assert_entries_are_single_runs(tables, {f"{table.table}.{key}": values})


@pytest.mark.parametrize(
    "arrays",
    [
        {"specimen.block_length": np.array([8.9375, 12, 8.94]) * INCH},
        {"subgrade.modulus": np.array([0, 400, 4000]) * PCI},
        {"foundation.spreading": np.array([0, 1e6])},
        {"checks.safety_factor": np.array([1, 2])},
    ],
    ids=lambda arrays: next(iter(arrays)),
)
def test_designs_that_take_different_paths_share_an_array(arrays):
    assert_entries_are_single_runs(example("t253"), arrays)


def test_steel_is_checked_in_bending_though_frp_shares_its_array():
    tables = example("cantilever", concrete={"strength": "80 MPa"}, specimen={"arm": "500 mm"})
    tables["foundation"]["support_modulus"] = "10 N/mm^3"
    assert_entries_are_single_runs(tables, {"dowel.modulus": np.array([200e9, 41e9])})
    tables["dowel"]["modulus"] = ["200 GPa", "41 GPa"]
    result = fd.run(tables)
    assert list(result.governing) == ["bending_stress", "bearing_stress"]
    assert "Not checked: bending of the bar" in result.summary()


@pytest.mark.parametrize("name", ARRAY_RECIPES)
def test_a_bad_design_is_reported_by_row(name):
    size = "height" if name in ("iosipescu", "dowel") else "diameter"
    for bad in (-0.01, np.nan, 0.09):
        dowel = {size: np.array([0.01, 0.012, bad, bad])}
        tables = example(name, dowel=dowel, concrete={"thickness": "80 mm"})
        tables.pop("crack", None)
        with pytest.raises(fd.InputError, match=rf"^dowel\.{size}, row 2: "):
            fd.run(tables)


def test_arrays_that_do_not_broadcast_are_refused():
    with pytest.raises(fd.InputError, match=r"load\.shear: has shape \(2,\)"):
        solve("t253", dowel={"diameter": np.full(3, D)}, load={"shear": np.ones(2)})
