"""Runs the project's own tests, installing what they need: python3 tools/test.py"""

import argparse
import subprocess
import sys

from project import ROOT, binary, python_with

# Tests whose names contain these take thousands of runs, or very large ones. Plain `cargo test` runs them too.
LONG_UNIT_TESTS = ("contacts::tests::", "engines::agents::tests::")
LONG_SUITE_TESTS = (
    "automatic_runs::",
    "fit_theory::",
    "fit_twin::",
    "low_memory::",
    "search::",
    "shards::resuming::a_study_killed_at_random_moments",
    "studies::",
)


def cargo_test(*arguments: str) -> bool:
    return subprocess.run(["cargo", "test", "--locked", *arguments], cwd=ROOT).returncode == 0


def without(names: tuple[str, ...]) -> list[str]:
    return ["--", *(f"--skip={name}" for name in names)]


def peers_agree() -> bool:
    # kappy bundles the Kappa simulator, which is built for few machines.
    python = python_with(
        "tests",
        "scipy",
        "jsonschema",
        "kappy; sys_platform == 'linux' and platform_machine == 'x86_64'",
    )
    return all(
        subprocess.run([python, ROOT / "tests" / script, binary("test")]).returncode == 0
        for script in ("peers.py", "schema.py")
    )


def usual_tests_pass() -> bool:
    # The unit tests are a second build of everything, which takes longer to optimise than to run.
    unoptimised = "--config=profile.test.package.ringfence.opt-level=0"
    return (
        cargo_test("--test=*", *without(LONG_SUITE_TESTS))
        and cargo_test("--doc")
        and cargo_test("--lib", unoptimised, *without(LONG_UNIT_TESTS))
        and peers_agree()
    )


def long_tests_pass() -> bool:
    return cargo_test("--lib", "--", "--include-ignored", *LONG_UNIT_TESTS) and cargo_test(
        "--test=suite", "--", *LONG_SUITE_TESTS
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="run the long statistical ones instead")
    passed = long_tests_pass() if parser.parse_args().long else usual_tests_pass()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
