"""Random valid cases of every model, and randomly damaged files."""

import json
import os
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support import DATA

import fem_dowel as fd
from fem_dowel.cases.files import examples
from fem_dowel.cases.run import recipes

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

#: Set FEM_DOWEL_EFFORT=20 to search twenty times as long.
EFFORT = int(os.environ.get("FEM_DOWEL_EFFORT", "1"))
INCH, LBF = 0.0254, 4.4482216152605
#: The size of each US unit in a metric one, from the definitions of the inch and pound.
METRIC = {
    "in": (25.4, "mm"),
    "lbf": (LBF / 1e3, "kN"),
    "psi": (LBF / 25.4**2, "MPa"),
    "pci": (LBF / 25.4**3, "N/mm³"),
    "pcf": (0.45359237 / 0.3048**3, "kg/m³"),
    "lbf*in": (LBF * INCH, "Nm"),
    "lbf*in^2": (LBF * INCH**2, "Nm²"),
    "degF": (5 / 9, "K"),
}


def typed(value, metric):
    """A case whose values are (number, US unit) pairs, as text in one system."""
    if isinstance(value, dict):
        return {name: typed(item, metric) for name, item in value.items()}
    if isinstance(value, list):
        return [typed(item, metric) for item in value]
    if not isinstance(value, tuple):
        return value
    size, unit = METRIC[value[1]] if metric else (1, value[1])
    return f"{value[0] * size!r} {unit}"


class Dice:
    """Draws the parts of a case."""

    def __init__(self, data):
        self.draw = data.draw

    def between(self, low, high):
        return low + (high - low) * self.draw(st.integers(0, 1000)) / 1000

    def one_of(self, *choices):
        return self.draw(st.sampled_from(choices))

    def size(self, low, high, unit="in"):
        return self.between(low, high), unit

    def bar(self):
        size, flat = self.size(0.25, 2), {"height": self.size(0.25, 2), "width": self.size(0.5, 3)}
        shape = self.one_of(
            {"diameter": size},
            {"shape": "tube", "diameter": size, "wall": (size[0] * self.between(0.05, 0.5), "in")},
            {"shape": "ellipse", **flat},
            {"shape": "rectangle", **flat},
        )
        material = self.one_of({}, {"modulus": (6e6, "psi"), "shear_modulus": (4e5, "psi")})
        rest = {"embedment": self.size(2, 14), "offset": self.size(-1, 1)}
        return shape | material | rest | {"yield_strength": self.size(36e3, 100e3, "psi")}

    def foundation(self):
        support = {"support_modulus": self.size(1e5, 5e6, "pci")}
        moduli = self.one_of(
            *({"rule": rule} for rule in ("vesic-modified", "vesic", "vlasov", "cross")),
            support,
            support | {"spreading": self.size(0, 1e7, "lbf")},
        )
        return moduli | {
            name: self.one_of(False, True) for name in ("shear_strain", "semi_infinite")
        }

    def dowel_in_concrete(self):
        strengths = {name: self.size(2e3, 9e3, "psi") for name in ("strength", "cube_strength")}
        return {
            "dowel": self.bar(),
            "concrete": strengths | {"thickness": self.size(4, 24)},
            "foundation": self.foundation(),
            "joint": {"width": self.size(0, 1)},
        }

    def patch(self, length, width):
        """A load that lies wholly on a rectangle."""
        a, b = self.between(4, 20), self.between(4, 20)
        place = {"x": self.size(a / 2, length - a / 2), "y": self.size(b / 2, width - b / 2)}
        return place | {
            "force": self.size(100, 2e4, "lbf"),
            "length": (a, "in"),
            "width": (b, "in"),
        }


def solve_in_both_systems(tables, tolerance=1e-6):
    """The result, once it is known to be finite and the same in US and metric units."""
    us, si = (fd.run(typed(tables, metric)) for metric in (False, True))
    first, second = us.to_dict("si"), si.to_dict("si")
    json.dumps(first, allow_nan=False)
    assert first["results"].keys() == second["results"].keys()
    for name, value in first["results"].items():
        scale = np.abs(first["results"].get(f"max_{name}", value)).max(initial=1e-3)
        assert second["results"][name] == pytest.approx(value, abs=tolerance * scale), name
    return us


BARS = ["cantilever", "iosipescu", "t253", "dowel", "crack", "cracked_beam"]


def test_every_model_is_drawn():
    assert recipes().keys() == {*BARS, "joint", "deck"}


@pytest.mark.parametrize("model", BARS)
@settings(max_examples=12 * EFFORT)
@given(st.data())
def test_a_bar(model, data):
    dice = Dice(data)
    shear = dice.between(0, 5000) * dice.one_of(1, -1)
    tables = dice.dowel_in_concrete() | {"model": model, "load": {"shear": (shear, "lbf")}}
    block = tables["dowel"]["embedment"][0] + tables["dowel"]["offset"][0] + dice.between(0, 5)
    if model == "cantilever":
        tables["specimen"] = {"arm": dice.size(0, 10)}
    elif model == "cracked_beam":
        tables["beam"] = {"width": (12, "in"), "crack_spacing": (2 * block, "in"), "bars": 2}
    elif model in ("iosipescu", "t253"):
        tables["specimen"] = {"width": (12, "in"), "block_length": (block, "in")}
        tables["concrete"]["unit_weight"] = weight = dice.size(0, 160, "pcf")
        shear += weight[0] / 144 * block * tables["concrete"]["thickness"][0]
    elif shear > 0:
        tables["dowel"]["angle"] = f"{(angle := dice.one_of(90, 60, 30))} deg"
        shear *= np.sin(np.radians(angle))
    result = solve_in_both_systems(tables)

    # The springs on each side of the joint carry all the shear. Spreading only shares it out.
    for part, side in zip([p for p in result.segments if p.embedded][::-1], (-1, 1), strict=False):
        length = np.abs(part.end - part.start).item()
        if part.element.nodes.shape[1] == 1:
            length = 1000 * INCH
        edges = length * np.append(0, np.geomspace(1e-4, 1, 40))
        points, weights = np.polynomial.legendre.leggauss(6)
        half = np.diff(edges)[:, None] / 2
        along = result.solution.along(
            part.element, (edges[:-1, None] + half * (1 + points)).ravel()
        )
        carried = along.reaction.ravel() @ (half * weights).ravel() / LBF
        wanted = shear if model == "cantilever" else side * shear
        assert carried == pytest.approx(wanted, rel=1e-5, abs=1e-6)


@settings(max_examples=4 * EFFORT)
@given(st.data())
def test_a_diamond(data):
    dice = Dice(data)
    plate = {"side": dice.size(4, 8), "height": dice.size(0.25, 0.75), "offset": dice.size(-1, 1)}
    tables = {
        "model": "dowel",
        "dowel": {"shape": "diamond", **plate},
        "foundation": {"support_modulus": dice.size(2e5, 2e6, "pci")},
        "joint": {"width": dice.size(0, 0.5)},
        "load": {"shear": dice.size(100, 5000, "lbf")},
    }
    result = solve_in_both_systems(tables)
    # Springs that all bore at the peak stress would carry more than the shear.
    area = (plate["side"][0] / 2**0.5 - abs(plate["offset"][0])) ** 2 * INCH**2
    assert result.bearing_stress * area > tables["load"]["shear"][0] * LBF
    tables["dowel"]["offset"] = (-plate["offset"][0], "in")
    assert fd.run(typed(tables, False)).stiffness == pytest.approx(result.stiffness, rel=1e-6)


@settings(max_examples=8 * EFFORT, phases=[Phase.generate])
@given(st.data())
def test_a_joint(data):
    dice = Dice(data)
    lengths, width = [dice.between(80, 200), dice.between(80, 200)], dice.between(60, 150)
    lift_off = dice.one_of(False, True)
    tables = dice.dowel_in_concrete() | {
        "model": "joint",
        "slabs": {"lengths": [(one, "in") for one in lengths], "widths": [(width, "in")]},
        "subgrade": {"modulus": dice.size(50, 800, "pci"), "lift_off": lift_off},
        "temperature": {"difference": dice.size(-20, 20, "degF")},
        "loads": [load := dice.patch(lengths[0], width)],
        "mesh": {"size": (30, "in")},
    }
    tables["joint"] |= {"spacing": dice.size(10, 30), "looseness": dice.size(0, 0.01)}
    result = solve_in_both_systems(tables)

    plate = result.model.elements[0]
    state, acting = result.solution.state(plate), result.solution.acting(plate)
    forces = (
        -np.einsum("nij,nj->ni", acting.stiffness(state.xyz), state.displacements)[:, ::4] / LBF
    )
    first = state.xyz[:, :, 0].mean(axis=1) < lengths[0] * INCH
    weights = lift_off * 145 / 1728 * tables["concrete"]["thickness"][0] * width * np.array(lengths)
    links = result.model.elements[1]
    shears = links.forces(result.solution.state(links))
    assert result.dowel_shear == pytest.approx(shears, abs=0.01 * load["force"][0] * LBF)
    passed = shears.sum() / LBF
    wanted = weights + np.array([load["force"][0] - passed, passed])
    assert [forces[first].sum(), forces[~first].sum()] == pytest.approx(wanted, abs=1e-3)


@settings(max_examples=8 * EFFORT)
@given(st.data())
def test_a_deck(data):
    dice = Dice(data)
    span, planks, width = dice.between(120, 600), dice.one_of(1, 2, 5), dice.between(24, 96)
    x, load = span * dice.between(0, 1), dice.patch(span, planks * width)
    deck = {"span": (span, "in"), "planks": planks, "plank_width": (width, "in")}
    deck |= {f"{n}_stiffness": dice.size(1e9, 5e10, "lbf*in^2") for n in ("bending", "torsional")}
    deck |= dice.one_of({}, {"transverse_bending_stiffness": dice.size(1e7, 1e9, "lbf*in")})
    deck |= {"section": (x, "in"), "depth": (8, "in"), "harmonics": 200}
    # The narrow strips beside the keys are stiff, and their rounding reaches 3e-6.
    result = solve_in_both_systems({"model": "deck", "deck": deck, "loads": [load]}, 1e-5)

    force, centre, length = (load[name][0] for name in ("force", "x", "length"))
    passed = np.clip(x - centre + length / 2, 0, length)
    lever = x - centre + (length - passed) / 2
    moment = force * ((1 - centre / span) * x - passed / length * lever)
    assert result.plank_moment.sum() / (LBF * INCH) == pytest.approx(
        moment, abs=2e-4 * force * span
    )


@st.composite
def damaged(draw, content):
    """Bytes that are cut, overwritten, or have a line or a value dropped, doubled or changed."""
    for _ in range(draw(st.integers(1, 3))):
        pattern = draw(
            st.sampled_from([rb"(?m)^.*\n", rb"(?<== ).*", rb"\d[\d.]*", rb"\w+", rb"."])
        )
        found = list(re.finditer(pattern, content))
        if found:
            spot = draw(st.sampled_from(found))
            new = draw(st.sampled_from([spot[0] * 2, *SLIPS]) | st.binary(max_size=3))
            content = content[: spot.start()] + new + content[spot.end() :]
    return content[: draw(st.sampled_from([None] * 5 + [len(content) // 3, -9]))]


SLIPS = [
    *(b"", b"0", b"-1", b"1e-9", b"1e9", b"1e-25", b"1e25", b"1e300", b"nan", b"inf", b"1,5"),
    *(b"true", b"[]", b"{}", b"[[1]]", b'["1 in", "2 in"]', b'"0 in"', b'"', b",", b"\n", b"\x00"),
]
QUICK = {"joint": b'[mesh]\nsize = "36 in"\n'}


@pytest.mark.parametrize("name", [*recipes(), "diamond"])
@settings(max_examples=20 * EFFORT)
@given(st.data())
def test_a_damaged_case_gives_a_result_or_our_own_error(tmp_path_factory, name, data):
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    sound = re.sub(rb" *#.*", b"", examples()[name].read_bytes())
    path.write_bytes(data.draw(damaged(sound)) + QUICK.get(name, b""))
    with suppress(fd.FemDowelError):
        result = fd.run(path)
        assert result.summary()
        json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize("name", json.loads((DATA / "lab" / "expected.json").read_text()))
@settings(max_examples=6 * EFFORT)
@given(st.data())
def test_a_damaged_record_gives_a_result_or_our_own_error(tmp_path_factory, name, data):
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(data.draw(damaged((DATA / "lab" / name).read_bytes())))
    columns = {"semicolons.csv": ("Kraft", "Weg"), "unloading.csv": (None, "LVDT 1")}
    load, deflection = columns.get(name, (None, None))
    with suppress(fd.FemDowelError):
        result = fd.fit(DATA / "lab" / "specimen.toml", path, load=load, deflection=deflection)
        assert result.summary()
        json.dumps(result.to_dict(), allow_nan=False)
