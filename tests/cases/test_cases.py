"""The reference cases, and every bundled example, from the command line."""

import json

import numpy as np
import pytest
from support import assert_gives_expected, read_vtu

from fem_dowel.cases.files import examples
from fem_dowel.cases.run import recipes


@pytest.mark.parametrize(
    "name",
    [
        "t253",
        "t253_on_soil",
        "iosipescu",
        "cantilever_vlasov",
        "cantilever_gfrp",
        "plate_dowel",
        "bar_collapse",
    ],
)
def test_reference_case(name):
    assert_gives_expected(name)


def test_every_model_has_an_example_of_its_name():
    assert recipes().keys() <= examples().keys()


@pytest.mark.parametrize("name", examples())
def test_example_runs_with_every_output(name, cli, tmp_path):
    code, text, _ = cli("example", name)
    assert code == 0
    assert text.startswith("#")
    folder = tmp_path / "Prüfung é 1"
    folder.mkdir()
    case, plot, vtu, report = (folder / f"a b.{end}" for end in ("toml", "png", "vtu", "html"))
    case.write_text(text, encoding="utf-8")

    code, out, err = cli("run", case, "--json", "--plot", plot, "--vtu", vtu, "--report", report)
    assert (code, err) == (0, "")
    document = json.loads(out)
    assert document["results"].keys() == document["units"].keys()
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "Limits of the model" in report.read_text(encoding="utf-8")
    points, fields, volumes = read_vtu(vtu)
    assert fields["displacement"].shape == points.shape
    assert fields["displacement"][:, 2].min() < 0
    assert np.all(volumes >= 0)
