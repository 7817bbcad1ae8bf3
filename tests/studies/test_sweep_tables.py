"""Every row of a table that holds a design is run, and a scheduler's address is checked first."""

import socketserver
import threading

import pytest
from support import ROOT

import fem_dowel as fd

T253 = ROOT / "examples" / "t253.toml"
SIZES = "dowel.diameter (mm),joint.width (mm)"
pytestmark = pytest.mark.usefixtures("quiet")


def swept(text, out):
    (table := out.with_name("designs.csv")).write_text(text, encoding="utf-8")
    return fd.sweep(T253, table=table, out=out, results="face_deflection")


@pytest.mark.parametrize("heading", ["name", "No."])
@pytest.mark.parametrize("row", ["Ref,35,3", "Mean,35,3", "Ref,,3", "Ref,,", "As built", "X,a,b"])
@pytest.mark.parametrize("place", [0, 2, 3])
def test_a_design_is_run_wherever_it_stands(heading, row, place, out):
    rows = ["1A,32,3", "1B,38,3", "2A,25,6"]
    rows.insert(place, row)
    result = swept("\n".join([f"{heading},{SIZES}", *rows]), out)
    assert result.column(heading).tolist() == [row.split(",")[0] for row in rows]
    assert result.failed == (row == "X,a,b")


def test_a_last_design_is_run_after_an_empty_line_and_with_words_alone(out):
    result = swept(f"name,{SIZES},rule\n1,32,3,vesic\n2,38,3,vesic\n\nRef,,,vlasov\n", out)
    assert (result.designs, result.failed) == (3, 0)
    assert swept(f"{SIZES}\n32,3\n38,3\nwide,3\n", out).failed == 1


@pytest.mark.parametrize(
    "footer",
    ["Total,70,6", "End of table", "\nDraft", "\nChecked by,AB", "Note: sizes are nominal", "```"],
)
def test_a_footer_with_no_design_is_left_out_with_a_warning(footer, out):
    result = swept(f"name,{SIZES}\nA,32,3\nB,38,3\n{footer}\n", out)
    assert result.designs == 2
    assert "not run as designs" in result.warnings[0]


def test_rows_under_other_units_are_not_run_in_the_first(out):
    result = swept(f"{SIZES}\n32,3\n38,3\n\n{SIZES.replace('mm', 'in')}\n1.5,0.25\n", out)
    assert result.designs == 2
    assert "were not read: line 6" in result.warnings[0]


@pytest.mark.parametrize(
    "address", ["127.0.0.1:abc", "127.0.0.1", "127.0.0.1:99999", "tpc://127.0.0.1:1", "::1", "[::1"]
)
def test_a_malformed_scheduler_is_refused_without_being_tried(address, cli, out, monkeypatch):
    monkeypatch.setattr("distributed.rpc", lambda *_, **__: pytest.fail("it was tried"))
    code, _, err = cli("sweep", T253, "--vary=diameter=1 in", "--out", out, "--scheduler", address)
    assert (code, err.count("\n")) == (2, 1)
    assert f"--scheduler: cannot read {address!r}; give HOST:PORT" in err


def test_a_web_server_is_not_taken_for_a_scheduler(cli, out):
    class Dashboard(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(1000)
            self.request.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Dashboard) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        address = "--scheduler={}:{}".format(*server.server_address)
        code, _, err = cli("sweep", T253, "--vary=diameter=1 in", "--out", out, address)
    assert (code, err.count("\n")) == (2, 1)
    assert "cannot reach a Dask scheduler" in err
