"""Hands the library's tasks to an executor, and its replies back."""

import queue
import uuid
from collections import Counter
from collections.abc import Callable
from typing import Any

from . import _core, _worker
from ._measures import Measures

# A task's future and its reply, which is None if the worker lacked a file.
Arrival = tuple[Any, bytes | None]


class Pool:
    """Any `concurrent.futures` executor.

    It cannot address a worker. So files go with as many first tasks as there are slots, and
    later only with a task that a worker has handed back for lack of them.
    """

    def __init__(self, executor: Any, slots: int | None, threads: int, measures: Measures) -> None:
        self._executor, self._slots, self._threads = executor, slots, threads
        self._measures = measures
        self._study = uuid.uuid4().hex
        self._files: dict[str, bytes] = {}
        self._copies_sent: Counter[str] = Counter()
        self._pending: dict[Any, tuple[int, str, list[str]]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.on_reply: Callable[[], None] = lambda: None

    def slots(self) -> int:
        # The standard pools have no public word for their size; mpi4py's has.
        sizes = (getattr(self._executor, name, None) for name in ("_max_workers", "num_workers"))
        known = next((size for size in sizes if isinstance(size, int)), None)
        return self._slots or known or _core.cores()

    def complaint(self) -> str | None:
        """Why the study is getting nowhere, when that is worth saying."""
        return None

    def share(self, name: str, content: bytes) -> None:
        self._files[name] = content

    def submit(self, number: int, task: str, needs: list[str], was_lacking: bool = False) -> None:
        files = {
            name: self._files[name] if was_lacking or self._should_attach(name) else None
            for name in needs
        }
        future = self._submit(task, files)
        self._pending[future] = (number, task, needs)
        future.add_done_callback(self._note_finished)

    def _should_attach(self, name: str) -> bool:
        self._copies_sent[name] += 1
        return self._copies_sent[name] <= self.slots()

    def _submit(self, task: str, files: dict[str, bytes | None]) -> Any:
        arguments = (self._study, task, self._threads, files, self._measures)
        return self._executor.submit(_worker.perform, *arguments)

    def _note_finished(self, future: Any) -> None:
        self._finished.put(future)
        self.on_reply()

    def _results(self, futures: list[Any]) -> list[bytes | None]:
        return [future.result() for future in futures]

    def _arrivals(self) -> list[Arrival]:
        futures = [self._finished.get() for _ in range(self._finished.qsize())]
        return list(zip(futures, self._results(futures), strict=True))

    def replies(self) -> list[tuple[int, bytes]]:
        """Those that have come. A task's failure is raised here."""
        replies = []
        for future, reply in self._arrivals():
            number, task, needs = self._pending.pop(future)
            if reply is None:
                self.submit(number, task, needs, was_lacking=True)
            else:
                replies.append((number, reply))
        return replies

    def close(self) -> None:
        """Withdraws our tasks. The executor stays its owner's."""
        for future in self._pending:
            future.cancel()
        _worker.dismiss(self._study)
