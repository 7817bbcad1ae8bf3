"""A Dask cluster: reach it, and see that each of its machines has this release."""

import asyncio
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pkgutil import resolve_name

import fem_dowel
from fem_dowel.core.errors import InputError

#: Asked for by name, so that a machine without fem-dowel can read the question. To answer it, a
#: machine must import all that a chunk needs.
_RELEASE = "fem_dowel.studies.sweep.rows:Study.version"
_MOST_NAMED = 5
#: Seconds to wait for a scheduler's answer.
_TIMEOUT = 10


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The workers of a running Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        reason = 'needs Dask: install fem-dowel with its "dask" extra'
        raise InputError(reason, "--scheduler") from None
    _check_address(address)
    with Client(address, timeout=_TIMEOUT, set_as_default=False) as client:
        if not client.nthreads():
            raise InputError("has no workers; start some with `dask worker`", "--scheduler")
        yield client.get_executor(pure=False)


def _check_address(address: str) -> None:
    """Dask's client hangs, and then fails noisily, at an address that is not a scheduler's."""
    from distributed import Security, rpc
    from distributed.comm.addressing import get_address_host_port

    async def identity() -> object:
        security = Security().get_connection_args("client")
        async with rpc(address, connection_args=security, timeout=_TIMEOUT) as peer:
            return (await peer.identity())["type"]

    cure = "give HOST:PORT as `dask scheduler` prints it, and not the dashboard's"
    try:
        _, port = get_address_host_port(address)
    except (ValueError, NotImplementedError, ImportError):
        port = 0
    if not 0 < port < 2**16:
        raise InputError(f"cannot read {address!r:.80}; {cure}", "--scheduler")
    try:
        answer = asyncio.run(asyncio.wait_for(identity(), _TIMEOUT))
    except Exception:  # another program's reply may fail in any way
        answer = None
    if answer != "Scheduler":
        raise InputError(f"cannot reach a Dask scheduler at {address:.80}; {cure}", "--scheduler")


def check_releases(executor: Executor | None) -> None:
    """Refuse a Dask cluster that could not read a chunk. Its scheduler unpacks each one too."""
    client = getattr(executor, "_client", None)  # Dask has no public way from one to the other
    if client is None or not hasattr(client, "run_on_scheduler"):
        return
    scheduler = f"the scheduler at {client.scheduler.address}"
    answers: dict[str, object] = {}
    try:
        answers[scheduler] = client.run_on_scheduler(resolve_name, _RELEASE)
    except (ImportError, AttributeError) as error:
        answers[scheduler] = error
    for address, answer in client.run(resolve_name, _RELEASE, on_error="return").items():
        answers[f"the worker at {address}"] = answer

    ours = fem_dowel.__version__
    faults = [
        f"{who} has {answer}" if isinstance(answer, str) else f"{who} cannot load it ({answer})"
        for who, answer in answers.items()
        if answer != ours
    ]
    if faults:
        more = [f"and {len(faults) - _MOST_NAMED} more"] * (len(faults) > _MOST_NAMED)
        raise InputError(
            f"the Dask scheduler and every worker need fem-dowel {ours}, but "
            f"{'; '.join(faults[:_MOST_NAMED] + more)}. Install it there, and start them again"
        )
