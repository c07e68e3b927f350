"""A `dask.distributed` cluster. Dask places the tasks, and repeats those of a lost worker."""

import asyncio
import contextlib
import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin

from . import _worker
from ._errors import fault
from ._executors import Arrival, Pool
from ._measures import Measures

SECONDS_BETWEEN_COUNTS = 2.0
# A study that has no worker says so after this long, and again whenever the wait has doubled.
SECONDS_OF_PATIENCE = 60.0
# Dask adds workers only for work that it can see, and our tasks are short.
GROWTH_ASKED_FOR = 8


class InputFile(WorkerPlugin):  # type: ignore[misc,unused-ignore]
    """The scheduler gives a plugin once to each worker, also to those that join later."""

    def __init__(self, study: str, content: bytes) -> None:
        self.study, self.content = study, content

    def setup(self, worker: object) -> None:
        _worker.keep(self.study, self.content)

    def teardown(self, worker: object) -> None:
        _worker.dismiss(self.study)


class Sweeper(SchedulerPlugin):  # type: ignore[misc,unused-ignore]
    """Removes a study's files from the cluster if its caller goes without doing so."""

    idempotent = True

    def __init__(self, name: str, caller: str) -> None:
        self.name, self.caller = name, caller

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.caller:
            scheduler.remove_plugin(self.name)
            files = [one for one in scheduler.worker_plugins if one.startswith(self.name)]
            removals = (scheduler.unregister_worker_plugin(None, one) for one in files)
            asyncio.gather(*removals, return_exceptions=True)


class Cluster(Pool):
    def __init__(self, client: Any, slots: int | None, threads: int, measures: Measures) -> None:
        if client.asynchronous:
            raise fault("the Client is asynchronous", "executor=", "use a plain Client")
        super().__init__(client, slots, threads, measures)
        self._name = f"ringfence-{self._study}"
        self._plugins: list[str] = []
        self._counted: tuple[float, list[int]] | None = None
        self._idle_since, self._patience = time.monotonic(), SECONDS_OF_PATIENCE
        self._fetcher = ThreadPoolExecutor(1)
        self._fetch: Future[list[Arrival]] | None = None

    def _threads_by_worker(self) -> list[int]:
        """Workers come and go, as a batch queue grants them."""
        if not self._counted or time.monotonic() - self._counted[0] > SECONDS_BETWEEN_COUNTS:
            self._counted = (time.monotonic(), list(self._executor.nthreads().values()))
        return self._counted[1]

    def _most_workers(self) -> float:
        """0 unless the cluster adapts, for which Dask has no public word."""
        adaptive = getattr(self._executor.cluster, "_adaptive", None)
        is_running = getattr(adaptive, "periodic_callback", None) is not None
        return float(getattr(adaptive, "maximum", 0)) if is_running else 0

    def slots(self) -> int:
        if self._slots:
            return self._slots
        present = max(sum(self._threads_by_worker()), 1)
        can_grow = len(self._threads_by_worker()) < self._most_workers()
        return present * GROWTH_ASKED_FOR if can_grow else present

    def complaint(self) -> str | None:
        if self._threads_by_worker() or not self._pending:
            self._idle_since, self._patience = time.monotonic(), SECONDS_OF_PATIENCE
        elif time.monotonic() - self._idle_since > self._patience:
            waited, self._patience = self._patience, 2 * self._patience
            wait = f"the cluster has had no worker for {waited / 60:g} min, and the study waits for one"
            cure = (
                ". If its jobs have reached their time limit, use cluster.adapt() to replace them"
            )
            return wait if self._most_workers() else wait + cure
        return None

    def share(self, name: str, content: bytes) -> None:
        super().share(name, content)
        self._executor.register_plugin(Sweeper(self._name, self._executor.id))
        self._plugins.append(f"{self._name}-{name}")
        # A worker may be lost meanwhile. One that lacks the file hands its task back.
        with contextlib.suppress(OSError):
            self._executor.register_plugin(InputFile(self._study, content), name=self._plugins[-1])

    def _should_attach(self, name: str) -> bool:
        return False

    def _submit(self, task: str, files: dict[str, bytes | None]) -> Any:
        arguments = (self._study, task, self._threads, files, self._measures)
        return self._executor.submit(_worker.perform, *arguments, pure=False)

    def _results(self, futures: list[Any]) -> list[bytes | None]:
        return list(self._executor.gather(futures))

    def _arrivals(self) -> list[Arrival]:
        """Fetched on another thread: a reply that is lost with the last worker waits for the next."""
        arrivals = []
        if self._fetch and self._fetch.done():
            arrivals, self._fetch = self._fetch.result(), None
        if not self._fetch and self._finished.qsize():
            self._fetch = self._fetcher.submit(super()._arrivals)
            self._fetch.add_done_callback(lambda _: self.on_reply())
        return arrivals

    def close(self) -> None:
        client = self._executor
        self._fetcher.shutdown(wait=False)
        steps = [partial(client.cancel, list(self._pending))] if self._pending else []
        steps += [partial(client.unregister_worker_plugin, plugin) for plugin in self._plugins]
        if self._plugins:
            steps.append(partial(client.unregister_scheduler_plugin, self._name))
            # For files that came with a task, and so have no plugin.
            steps.append(partial(client.run, _worker.dismiss, self._study, on_error="ignore"))
        for step in steps:
            # A worker or the whole cluster may be gone, and the reason is the error to report.
            with contextlib.suppress(Exception):
                step()
        _worker.dismiss(self._study)
