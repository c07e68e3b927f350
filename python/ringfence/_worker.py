"""What runs in an executor's workers."""

import multiprocessing.util
import os
import pickle
import threading
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field

from . import _core
from ._errors import Error
from ._measures import Measures

# A plain executor cannot tell each worker that a study is over, so the oldest make way.
MOST_STUDIES = 4


@dataclass
class _Study:
    worker: _core.Worker = field(default_factory=_core.Worker)
    is_dismissed: bool = False


_lock = threading.Lock()
_studies: dict[str, _Study] = {}
_owner: int | None = None


def _forget_parents_studies() -> None:
    global _lock, _studies, _inherited
    # Kept alive, since dropping them would delete files that the parent still reads.
    _inherited = [*_inherited, _studies]
    _lock, _studies = threading.Lock(), {}


_inherited: list[dict[str, _Study]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_studies)


def _open(study: str) -> _Study:
    global _owner
    with _lock:
        if _owner != os.getpid():
            _owner = os.getpid()
            # Unlike atexit, this also runs in the processes of a pool.
            multiprocessing.util.Finalize(None, dismiss_all, exitpriority=0)
        held = _studies.pop(study) if study in _studies else _Study()
        _studies[study] = held
        if len(_studies) > MOST_STUDIES:
            del _studies[next(iter(_studies))]
        return held


def keep(study: str, content: bytes) -> None:
    _open(study).worker.keep(content)


def dismiss(study: str) -> None:
    with _lock:
        held = _studies.pop(study, None)
    if held:
        held.is_dismissed = True
        held.worker.dismiss()


def dismiss_all() -> None:
    for study in list(_studies):
        dismiss(study)


def perform(
    study: str, task: str, threads: int, files: Mapping[str, bytes | None], measures: Measures
) -> bytes | None:
    """The task's reply; or None if it must be sent again, with its files."""
    held = _open(study)
    try:
        for name, content in files.items():
            if not held.worker.has(name):
                if content is None:
                    return None
                held.worker.keep(content)
        reply = held.worker.perform(task, threads, measures.entries)
        return None if held.is_dismissed else reply
    except Exception as failure:
        # A worker that is retired stops the tasks of its whole process, though the study goes on.
        if held.is_dismissed:
            return None
        if _can_travel(failure):
            raise
        account = "".join(traceback.format_exception(failure))
    # Out here, so that the failure does not travel as its context.
    raise Error(account)


def _can_travel(failure: Exception) -> bool:
    """A measure may raise one that cannot be unpickled, which would break a whole pool."""
    try:
        pickle.loads(pickle.dumps(failure))
    except Exception:
        return False
    return True
