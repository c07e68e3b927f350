"""The studies: start the library's work, and attend to it until it ends."""

import contextlib
import json
import tempfile
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from . import _core, _measures, _request
from ._errors import Error, ScenarioWarning, fault, shown
from ._executors import Pool
from ._request import FitOptions, Options, Scenario
from ._results import Results
from ._tables import Tables
from ._values import is_instance

SECONDS_BETWEEN_REPORTS = 0.1
# From the call of `warnings.warn` to the user's line.
CALLS_DEEP = 4


def run(scenario: Scenario, *, transmissions: bool = False, **options: Unpack[Options]) -> Results:
    """Runs every policy on the same luck, and compares them.

    Args:
        scenario: The path of a TOML or JSON file, or a dict of the same shape.
        transmissions: Keep a log of every infection.
        runs, seed, engine: In place of the scenario's.
        policy: A name, or several; only these are run.
        set: Changes by dotted key, such as `{"policies.*.tracing.recall": "80%"}`.
        contacts: A DataFrame, a networkx graph or a dict of layers, in place of all the layers.
        counts: A DataFrame, Series or list, in place of the counts of the scenario's
            `[observed.NAME]` tables; or a dict that gives one for each name.
        measures: A function for any of the policies, by its name. It is given each `Evening`.
        fit: Results or a result folder, whose fit is used in place of fitting again.
        daily: Keep the daily series (True).
        threads: Threads to use (one for each core), or with an executor for each task (1).
        executor: A `dask.distributed.Client` or a `concurrent.futures.Executor`.
        slots: How many tasks the executor can run at once, where it does not say.
        out: A folder for the results, and for finished runs meanwhile.
        resume: Carry on from the finished runs in `out`.
        force: Replace earlier results in `out`.
        parquet: Write the long tables in `out` as Parquet.
        progress: Called now and then with the runs finished and the runs expected so far.

    Raises:
        InputError: For a fault in the scenario, the data or an option.
        Error: For any other failure of Ringfence's own. An executor's errors pass through,
            and so does whatever a measure raises.
    """
    logged = _request.flag(transmissions, "transmissions")
    return _conduct("run", scenario, options, transmissions=logged)


def fit(scenario: Scenario, counts: Any = None, **options: Unpack[FitOptions]) -> Results:
    """Fits the scenario to its counts, checks the fit, and forecasts each policy from today.

    What the fit found is the results' `fit`. `counts` and the options are as for `run`.
    """
    return _conduct("fit", scenario, {**options, "counts": counts})


def sweep(scenario: Scenario, vary: Mapping[str, Any], **options: Unpack[Options]) -> Results:
    """Runs the comparison at every point of a grid.

    `vary` gives each key's values: a list or an array, or text as after `--vary`, such as
    `"1:3:5"`. The options are those of `run`.
    """
    varied = _request.variations(vary, pairs_are_ranges=False)
    if not varied:
        raise fault("nothing is varied", "vary=", 'name a key, as in {"disease.r0": [1.5, 2.5]}')
    return _conduct("sweep", scenario, options, vary=varied)


def optimize(
    scenario: Scenario,
    vary: Mapping[str, Any] | None = None,
    *,
    minimize: str = "cost",
    subject_to: str | Sequence[str] = (),
    **options: Unpack[Options],
) -> Results:
    """Searches for the best policy. The winner is the results' `best`.

    In `vary`, a tuple `(low, high)` is a range, a list is a choice among values, and text is as
    after `--vary`. `minimize` is an outcome's mean or a quantile, such as `"cost.q95"`, and each
    of `subject_to` is a limit, such as `"infected_share.q95<0.05"`. The options are those of `run`.
    """
    if not isinstance(minimize, str):
        raise fault(f"{shown(minimize)} is not an outcome", "minimize=", 'name one, such as "cost"')
    return _conduct(
        "optimize",
        scenario,
        options,
        vary=_request.variations({} if vary is None else vary, pairs_are_ranges=True),
        minimize=minimize,
        subject_to=_request.texts(subject_to, "subject_to"),
    )


def _pool(options: Options, threads: int | None, measures: _measures.Measures) -> Pool | None:
    executor = options.get("executor")
    slots = _request.count(options.get("slots"), "slots", _request.MOST_SLOTS)
    if executor is None:
        if slots:
            raise fault("`slots` needs an executor", "slots=", "add executor=, or use threads=")
        return None
    if is_instance(executor, "distributed", "Client"):
        from ._dask import Cluster

        return Cluster(executor, slots, threads or 1, measures)
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        remedy = "give a dask.distributed.Client(cluster) or a concurrent.futures executor"
        raise fault(f"{shown(executor)} is not an executor", "executor=", remedy)
    return Pool(executor, slots, threads or 1, measures)


def _folder_of_fit(stored: object, cleanup: contextlib.ExitStack) -> str:
    if not isinstance(stored, Results):
        return _request.path(stored, "fit=")
    folder = cleanup.enter_context(tempfile.TemporaryDirectory(prefix="ringfence-"))
    for name in ("fit.json", "manifest.json"):
        if (content := stored._findings.file(name)) is None:
            raise fault("these results hold no fit", "fit=", "give what ringfence.fit returned")
        Path(folder, name).write_bytes(content)
    return folder


def _conduct(verb: str, scenario: Scenario, options: Options, **enquiry: object) -> Results:
    threads = _request.count(options.get("threads"), "threads", _request.MOST_THREADS)
    progress = options.get("progress")
    if progress is not None and not callable(progress):
        raise fault(f"{shown(progress)} cannot be called", "progress=", "give a function")
    with contextlib.ExitStack() as cleanup:
        tables = Tables()
        cleanup.callback(tables.delete)
        request = _request.request(verb, scenario, options, tables) | enquiry
        if (stored := options.get("fit")) is not None:
            request["fit"] = _folder_of_fit(stored, cleanup)
        measures = _measures.checked(options.get("measures"))
        if pool := _pool(options, threads, measures):
            cleanup.callback(pool.close)
        request["threads"] = None if pool else threads
        running = _core.Running(
            json.dumps(request), pool.slots() if pool else None, measures.entries
        )
        ending = _attend(running, pool, progress)
        if isinstance(ending, Exception):
            kind = type(ending) if isinstance(ending, Error) else Error
            raise kind(tables.without_folder(str(ending)))
        return Results._holding(ending)


def _attend(
    running: _core.Running, pool: Pool | None, progress: Callable[[int, int], object] | None
) -> _core.Findings | Exception:
    reported = time.monotonic()
    if pool:
        pool.on_reply = running.wake
    try:
        while True:
            event = running.next_event()
            if event is None:
                pass
            elif event[0] == "ended" or event[0] == "failed":
                break
            elif event[0] == "raised":
                raise event[1]
            elif event[0] == "warning":
                warnings.warn(event[1], ScenarioWarning, stacklevel=CALLS_DEEP)
            elif pool and event[0] == "file":
                pool.share(event[1], event[2])
            elif pool and event[0] == "task":
                pool.submit(event[1], event[2], event[3])
            if pool:
                running.set_slots(pool.slots())
                if complaint := pool.complaint():
                    warnings.warn(complaint, RuntimeWarning, stacklevel=CALLS_DEEP)
                for number, reply in pool.replies():
                    running.deliver(number, reply)
            if progress and time.monotonic() - reported > SECONDS_BETWEEN_REPORTS:
                progress(*running.progress())
                reported = time.monotonic()
    except BaseException:
        # Waiting lets the study save its finished runs. A second Ctrl-C gives up on that.
        running.stop()
        while not running.has_ended():
            running.next_event()
        raise
    if progress and event[0] == "ended":
        progress(*running.progress())
    return event[1]
