"""A `dask.distributed` cluster. Dask places the tasks, and repeats those of a lost worker."""

import asyncio
import contextlib
import time
from typing import Any

from distributed import SchedulerPlugin, WorkerPlugin

from . import _worker
from ._errors import fault
from ._executors import Pool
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


def _sweeper(name: str, caller: str) -> Any:
    """Removes a study's files from the cluster if its caller goes without doing so."""

    # Defined here, it travels whole, so the scheduler need not have this package.
    class Sweeper(SchedulerPlugin):  # type: ignore[misc,unused-ignore]
        def remove_client(self, scheduler: Any, client: str) -> None:
            if client == caller:
                scheduler.remove_plugin(name)
                files = [one for one in scheduler.worker_plugins if one.startswith(name)]
                asyncio.gather(*(scheduler.unregister_worker_plugin(None, one) for one in files))

    return Sweeper()


class Cluster(Pool):
    def __init__(self, client: Any, slots: int | None, threads: int, measures: Measures) -> None:
        if client.asynchronous:
            raise fault("the Client is asynchronous", "executor=", "use a plain Client")
        super().__init__(client, slots, threads, measures)
        self._name = f"ringfence-{self._study}"
        self._plugins: list[str] = []
        self._counted: tuple[float, list[int]] | None = None
        self._idle_since, self._patience = time.monotonic(), SECONDS_OF_PATIENCE

    def _threads_by_worker(self) -> list[int]:
        """Workers come and go, as a batch queue grants them."""
        if not self._counted or time.monotonic() - self._counted[0] > SECONDS_BETWEEN_COUNTS:
            self._counted = (time.monotonic(), list(self._executor.nthreads().values()))
        return self._counted[1]

    def _can_grow(self) -> bool:
        # Dask has no public word for whether a cluster is adaptive.
        adaptive = getattr(self._executor.cluster, "_adaptive", None)
        return len(self._threads_by_worker()) < getattr(adaptive, "maximum", 0)

    def slots(self) -> int:
        if self._slots:
            return self._slots
        present = max(sum(self._threads_by_worker()), 1)
        return present * GROWTH_ASKED_FOR if self._can_grow() else present

    def complaint(self) -> str | None:
        if self._threads_by_worker() or not self._pending:
            self._idle_since, self._patience = time.monotonic(), SECONDS_OF_PATIENCE
        elif time.monotonic() - self._idle_since > self._patience:
            waited, self._patience = self._patience, 2 * self._patience
            return (
                f"the cluster has had no worker for {waited / 60:g} min, and the study waits for "
                "one. If its jobs have reached their time limit, use cluster.adapt(), which "
                "replaces them"
            )
        return None

    def share(self, name: str, content: bytes) -> None:
        super().share(name, content)
        if not self._plugins:
            self._executor.register_plugin(_sweeper(self._name, self._executor.id), name=self._name)
        self._plugins.append(f"{self._name}-{name}")
        self._executor.register_plugin(InputFile(self._study, content), name=self._plugins[-1])

    def _should_attach(self, name: str) -> bool:
        return False

    def _submit(self, task: str, files: dict[str, bytes | None]) -> Any:
        arguments = (self._study, task, self._threads, files, self._measures)
        return self._executor.submit(_worker.perform, *arguments, pure=False)

    def _results(self, futures: list[Any]) -> list[bytes | None]:
        return list(self._executor.gather(futures))

    def close(self) -> None:
        # The cluster may be gone, and the reason for that is the error to report.
        with contextlib.suppress(Exception):
            if self._pending:
                self._executor.cancel(list(self._pending))
            for plugin in self._plugins:
                self._executor.unregister_worker_plugin(plugin)
            if self._plugins:
                self._executor.unregister_scheduler_plugin(self._name)
        _worker.dismiss(self._study)
