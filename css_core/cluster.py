"""An executor on a Dask scheduler. Dask is optional, and is imported only here.

Inside QGIS this package has another module name than on the workers. So our objects travel as
plain data, with their class named relative to the package.
"""

from __future__ import annotations

import inspect
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import __version__
from .errors import ClusterError, CssError, MissingPackageError
from .memory import release_memory
from .messages import listing, message

if TYPE_CHECKING:
    from distributed import Client

_PACKAGE = __name__.rpartition(".")[0]
_OURS = "css_core object"
_CONNECT_SECONDS = 5
_NO_WORKER_SECONDS = 30
_LARGE_TASKS = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
"""A tile carries its own data, since workers share no disk. Dask would warn of each one."""


def connect(address: str) -> Executor:
    """Connect to a Dask scheduler, such as ``"tcp://host:8786"``, and check its workers.

    Use the executor in a ``with`` block, and give it to any function as ``executor=``.
    """
    try:
        from distributed import Client
    except ImportError as error:
        raise MissingPackageError(
            message(
                "A scheduler was given, but Dask is not installed here. Leave the scheduler empty "
                "to use this machine, or install the package “distributed” (see docs/cluster.md)."
            )
        ) from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise ClusterError(
            message(
                "The scheduler at {address} cannot be reached: {reason}",
                address=address,
                reason=str(error),
            )
        ) from error
    try:
        return _Cluster(client, address)
    except BaseException:
        client.close()
        raise


class _Cluster(Executor):
    def __init__(self, client: Client, address: str) -> None:
        self._client, self._address = client, address
        self._waiting: set[Future[Any]] = set()
        self._closed = threading.Event()
        self._check_workers()
        self.tasks_ahead = 3 * sum(client.nthreads().values()) // 2 + 1
        threading.Thread(target=self._watch, daemon=True).start()

    def _check_workers(self) -> None:
        """Refuse a cluster with no workers, or with any that has another version of ours."""
        version, _ = _remote_functions()
        with suppress(Exception):
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        try:
            versions = self._client.run(version)
        except Exception as error:
            raise self._failure(error) from error
        if not versions:
            raise self._no_workers()
        wrong = [
            f"{worker} ({found or '-'})"
            for worker, found in versions.items()
            if found != __version__
        ]
        if wrong:
            raise ClusterError(
                message(
                    "Every worker needs version {version} of css_core, but these have another "
                    "version or none: {workers}.",
                    version=__version__,
                    workers=listing(wrong),
                )
            )

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        import dask

        local: Future[Any] = Future()
        _, parcel = _remote_functions()
        task = parcel(pack((fn, args, kwargs)), __version__)
        with dask.config.set(_LARGE_TASKS):
            remote = self._client.submit(task, pure=False)

        def arrived(_: object) -> None:
            with suppress(InvalidStateError):
                try:
                    value, problem = unpack(remote.result())
                except (Exception, CancelledError) as error:
                    value, problem = None, self._failure(error)
                if problem is None:
                    local.set_result(value)
                else:
                    local.set_exception(problem)

        def settled(_: object) -> None:
            self._waiting.discard(local)
            if local.cancelled():
                remote.cancel()

        self._waiting.add(local)
        local.add_done_callback(settled)
        remote.add_done_callback(arrived)
        return local

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()
        self._client.close()

    def _watch(self) -> None:
        """Dask waits for ever for a worker. Fail the tasks once all have been gone a while."""
        seen = time.monotonic()
        while not self._closed.wait(1.0):
            with suppress(Exception):
                if self._client.nthreads():
                    seen = time.monotonic()
            if time.monotonic() - seen > _NO_WORKER_SECONDS:
                for future in list(self._waiting):
                    with suppress(InvalidStateError):
                        future.set_exception(self._no_workers())

    def _no_workers(self) -> ClusterError:
        return ClusterError(
            message("The scheduler at {address} has no workers.", address=self._address)
        )

    def _failure(self, error: BaseException) -> ClusterError:
        reason = f"{type(error).__name__}: {error}"
        return ClusterError(message("The cluster could not run a task: {reason}", reason=reason))


def _remote_functions() -> tuple[Callable[[], str], Callable[[object, str], Callable[[], object]]]:
    """Nested functions travel by value, so the scheduler needs nothing of ours to pass them on."""

    def version() -> str:
        try:
            return str(__import__("css_core").__version__)
        except (ImportError, AttributeError):
            return ""

    def parcel(packed: object, wanted: str) -> Callable[[], object]:
        def css_task() -> object:
            if version() != wanted:
                raise RuntimeError(f"a worker has css_core {version() or '-'}, not {wanted}")
            return __import__("css_core.cluster").cluster.run(packed)

        return css_task

    return version, parcel


def run(packed: object) -> object:
    """On a worker: run a task, and return its value or its error."""
    work, arguments, keywords = unpack(packed)
    try:
        return pack((work(*arguments, **keywords), None))
    except CssError as error:
        return pack((None, error))
    finally:
        release_memory()


def pack(value: Any) -> object:
    """Replace our functions and objects by plain data."""
    kind = value if inspect.isfunction(value) else type(value)
    if kind.__module__.startswith(_PACKAGE + "."):
        state = None if kind is value else pack(vars(value))
        return _OURS, kind.__module__[len(_PACKAGE) :], kind.__qualname__, state
    if kind is dict:
        return {key: pack(item) for key, item in value.items()}
    return kind(map(pack, value)) if kind in (list, tuple) else value


def unpack(value: Any) -> Any:
    """The inverse of ``pack``, under this side's name for the package."""
    kind = type(value)
    if kind is tuple and value and isinstance(value[0], str) and value[0] == _OURS:
        _, module, name, state = value
        found = getattr(import_module(module, _PACKAGE), name)
        if state is None:
            return found
        if issubclass(found, CssError):
            return found(unpack(state)["message"])
        made = found.__new__(found)
        vars(made).update(unpack(state))
        return made
    if kind is dict:
        return {key: unpack(item) for key, item in value.items()}
    return kind(map(unpack, value)) if kind in (list, tuple) else value
