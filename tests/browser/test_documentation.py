"""The client that docs/app.md shows does work."""

import subprocess
import sys

from support import ROOT, AppTest


class Documentation(AppTest):
    def test_the_example_client_prints_the_command_lines_costs(self):
        code = (ROOT / "docs/app.md").read_text().split("```python")[1].split("```")[0]
        code = code.replace("http://127.0.0.1:8037/", self.address)
        printed = subprocess.check_output([sys.executable, "-c", code], text=True)
        self.command("init")
        results = self.command_json("run", "--runs=5")["results"]
        costs = [f"{result['policy']} {result['outcomes']['cost']['mean']}" for result in results]
        self.assertEqual(printed.splitlines(), costs)
