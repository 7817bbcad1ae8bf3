"""Sweeps that are interrupted, large, or spread over workers."""

import functools
import os
import signal
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from support import ROOT
from test_sweep import SIZES, T253, rows

import fem_dowel as fd
from fem_dowel.studies.sweep.rows import Study

pytestmark = pytest.mark.usefixtures("quiet")
#: A background job ignores Ctrl-C.
LISTEN = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(Study, "chunk_size", lambda *_: 4)


def test_a_second_sweep_to_the_same_file_is_refused(out, small_chunks):
    def again(done, total):
        with pytest.raises(fd.InputError, match="another sweep is still writing"):
            fd.sweep(T253, SIZES, out=out)

    fd.sweep(T253, SIZES, out=out, progress=again)
    assert (len(rows(out)), list(out.parent.iterdir())) == (40, [out])


def interrupted(out, after, vary=SIZES):
    def stop(done, total):
        if done >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        fd.sweep(T253, vary, out=out, progress=stop)
    (partial,) = (p for p in out.parent.glob("*partial*") if str(p) in stopped.value.__notes__[0])
    return partial


@pytest.mark.parametrize("torn", [b"", b"13,1.3", b'13,"a\r\n', b"\0" * 99])
def test_an_interrupted_sweep_keeps_its_rows_and_resumes(torn, out, small_chunks):
    fd.sweep(T253, SIZES, out=out)
    whole = out.read_bytes()
    out.write_text("old")
    partial = interrupted(out, 12)
    assert (out.read_text(), len(rows(partial))) == ("old", 12)
    partial.write_bytes(partial.read_bytes() + torn)

    seen = []
    assert fd.sweep(T253, SIZES, out=out, progress=lambda n, _: seen.append(n)).resumed == 12
    assert seen[:2] == [12, 16]
    assert out.read_bytes() == whole
    assert not partial.exists()


def test_rows_are_not_resumed_by_another_sweep_or_after_an_edit(out, small_chunks):
    partial = interrupted(out, 12)
    assert fd.sweep(T253, {"dowel.diameter": "1 in:2.1 in:40"}, out=out).resumed == 0
    stronger = fd.read_case(T253) | {"concrete": {"strength": "7 ksi", "thickness": "12 in"}}
    assert fd.sweep(stronger, SIZES, out=out).resumed == 0
    lines = partial.read_bytes().splitlines(keepends=True)
    partial.write_bytes(b"".join(lines[:3] + lines[4:]))
    with pytest.raises(fd.InputError, match="was changed"):
        fd.sweep(T253, SIZES, out=out)
    assert len(rows(partial)) == 11


def test_memory_does_not_grow_with_the_rows(out):
    def peak(count):
        tracemalloc.start()
        vary = {"diameter": "1 in:2 in:100", "load.shear": f"1 kip:2 kip:{count}"}
        fd.sweep(ROOT / "examples" / "cantilever.toml", vary, out=out, results="face_deflection")
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(900) < 1.1 * peak(90)


def test_threads_and_spawned_processes_give_the_same_file(cli, out, small_chunks):
    vary = {"dowel.diameter": "0 in:2 in:40"}
    fd.sweep(T253, vary, out=out)
    whole = out.read_bytes()
    out.unlink()
    with ThreadPoolExecutor(3) as threads:
        fd.sweep(T253, vary, out=out, executor=threads)
    assert out.read_bytes() == whole
    out.unlink()
    assert cli("sweep", T253, "--vary=diameter=0 in:2 in:40", "--out", out, "--workers=2")[0] == 0
    assert out.read_bytes() == whole


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_says_where_the_rows_are(out):
    vary = ["--vary", "diameter=1 in:2 in:2000000", "--result", "face_deflection"]
    command = [sys.executable, "-m", "fem_dowel", "sweep", T253, *vary, "--out", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=LISTEN) as process:
        while not any(p.stat().st_size > 10_000 for p in out.parent.glob("r*partial*")):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert "run the same sweep again to resume" in process.communicate()[1]
    assert process.returncode == 130


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("delay", [0.0, 0.3])
def test_ctrl_c_while_the_workers_start_prints_one_line(out, delay):
    vary = ["--vary", "diameter=1 in:2 in:2000000", "--result", "face_deflection", "--workers=2"]
    command = [sys.executable, "-m", "fem_dowel", "sweep", T253, *vary, "--out", out]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, preexec_fn=LISTEN, **options) as process:
        while len(psutil.Process(process.pid).children()) < 2:  # the first only tracks resources
            assert process.poll() is None
            time.sleep(0.005)
        time.sleep(delay)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        (line,) = process.communicate()[1].splitlines()
    assert line.endswith("the same sweep again to resume.")
    assert process.returncode == 130


def loopback(folder):
    """A Dask scheduler in this process, and two workers in their own."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    options |= {"worker_dashboard_address": "127.0.0.1:0", "local_directory": folder}
    return LocalCluster(n_workers=2, threads_per_worker=1, **options)


def test_a_dask_machine_without_this_release_is_named(cli, out, monkeypatch):
    from distributed import Client

    rows_module = Study.__module__
    with loopback(out.parent) as cluster, Client(cluster) as client:
        one, other = client.nthreads()
        client.run(lambda: setattr(Study, "version", "0.0.9"), workers=[one])
        address = ["--scheduler", cluster.scheduler_address]
        code, _, err = cli("sweep", T253, "--vary=diameter=1 in:2 in:3", "--out", out, *address)
        assert (code, other in err, "scheduler at" in err) == (2, False, False)
        assert f"need fem-dowel {fd.__version__}, but the worker at {one} has 0.0.9" in err

        client.run(lambda: sys.modules.update({rows_module: None}), workers=[other])
        monkeypatch.setitem(sys.modules, rows_module, None)
        with pytest.raises(fd.InputError) as refused:
            fd.sweep(T253, SIZES, out=out, executor=client.get_executor(pure=False))
        assert f"the scheduler at {cluster.scheduler_address} cannot load it" in str(refused.value)
        assert f"the worker at {other} cannot load it" in str(refused.value)
    assert not list(out.parent.glob("*.csv"))


def test_a_dask_cluster_gives_the_same_file_even_if_a_worker_dies(cli, out, small_chunks):
    from distributed import Client

    vary = {"dowel.diameter": "0 in:2 in:200"}
    fd.sweep(T253, vary, out=out)
    whole = out.read_bytes()
    out.unlink()
    with loopback(out.parent) as cluster, Client(cluster) as client:
        address = ["--scheduler", cluster.scheduler_address]
        assert cli("sweep", T253, "--vary=diameter=0 in:2 in:200", "--out", out, *address)[0] == 0
        assert out.read_bytes() == whole
        out.unlink()

        victims = [next(iter(client.run(os.getpid).values()))]

        def kill(done, total):
            if 0 < done < total and victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        fd.sweep(T253, vary, out=out, executor=client.get_executor(pure=False), progress=kill)
    assert not victims
    assert out.read_bytes() == whole
