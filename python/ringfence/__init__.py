"""Find the test, trace and isolate policy that holds an outbreak at the least cost.

`run`, `fit`, `sweep` and `optimize` take a scenario file or a dict of the same shape, and
return `Results`. `plan` gives the closed-form testing need.
"""

from . import _core
from ._core import Evening, TestResult
from ._errors import Error, InputError, ScenarioWarning
from ._plan import Plan, plan
from ._results import Results, load
from ._studies import fit, optimize, run, sweep

__version__: str = _core.VERSION
__all__ = [
    "Error",
    "Evening",
    "InputError",
    "Plan",
    "Results",
    "ScenarioWarning",
    "TestResult",
    "fit",
    "load",
    "optimize",
    "plan",
    "run",
    "sweep",
]

# Tracebacks and pickles then use the public names, which later releases keep.
for _public in (Error, InputError, Plan, Results, ScenarioWarning):
    _public.__module__ = __name__
