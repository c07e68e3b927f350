"""Runs the project's own tests, installing what they need: python3 tools/test.py"""

import subprocess
import sys

from project import ROOT

if __name__ == "__main__":
    sys.exit(subprocess.run(["cargo", "test", "--locked", *sys.argv[1:]], cwd=ROOT).returncode)
