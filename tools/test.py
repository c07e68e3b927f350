"""Runs the project's own tests, installing what they need: python3 tools/test.py"""

import subprocess
import sys

from project import ROOT, binary, python_with


def main() -> int:
    if subprocess.run(["cargo", "test", "--locked"], cwd=ROOT).returncode:
        return 1
    # kappy bundles the Kappa simulator, which is built for few machines.
    python = python_with(
        "tests",
        "scipy",
        "jsonschema",
        "kappy; sys_platform == 'linux' and platform_machine == 'x86_64'",
    )
    return max(
        subprocess.run([python, ROOT / "tests" / script, binary("dev")]).returncode
        for script in ("peers.py", "schema.py")
    )


if __name__ == "__main__":
    sys.exit(main())
