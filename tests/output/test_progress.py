"""The progress bar of long work."""

import io
import sys

import pytest
from support import ROOT

from fem_dowel.output import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("command", "what"), [("run", "positions"), ("design", "candidates")])
def test_long_work_shows_a_bar_on_a_terminal_alone(cli, monkeypatch, command, what):
    monkeypatch.setattr(progress, "DELAY", 0.0)
    monkeypatch.setenv("TERM", "xterm")
    case = ROOT / "examples" / "joint_night.toml"
    assert cli(command, case)[::2] == (0, "")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert cli(command, case)[0] == 0
    assert what in terminal.getvalue()
    assert ("positions" in terminal.getvalue()) == (command == "run")
