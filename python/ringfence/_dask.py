"""A `dask.distributed` cluster. Dask places the tasks, and repeats those of a lost worker."""

import contextlib
import time
from typing import Any

from distributed import WorkerPlugin

from . import _worker
from ._errors import fault
from ._executors import Pool
from ._measures import Measures

SECONDS_BETWEEN_COUNTS = 2.0


class InputFile(WorkerPlugin):  # type: ignore[misc,unused-ignore]
    """The scheduler gives a plugin once to each worker, also to those that join later."""

    def __init__(self, study: str, content: bytes) -> None:
        self.study, self.content = study, content

    def setup(self, worker: object) -> None:
        _worker.worker_for(self.study).keep(self.content)

    def teardown(self, worker: object) -> None:
        _worker.dismiss(self.study)


class Cluster(Pool):
    def __init__(self, client: Any, slots: int | None, threads: int, measures: Measures) -> None:
        if client.asynchronous:
            raise fault("the Client is asynchronous", "executor=", "use a plain Client")
        super().__init__(client, slots, threads, measures)
        self._plugins: list[str] = []
        self._counted: tuple[float, int] | None = None

    def slots(self) -> int:
        """Workers come and go, as a batch queue grants them."""
        if self._slots:
            return self._slots
        if not self._counted or time.monotonic() - self._counted[0] > SECONDS_BETWEEN_COUNTS:
            self._counted = (time.monotonic(), sum(self._executor.nthreads().values()))
        return max(self._counted[1], 1)

    def share(self, name: str, content: bytes) -> None:
        super().share(name, content)
        self._plugins.append(f"ringfence-{self._study}-{name}")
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
        _worker.dismiss(self._study)
