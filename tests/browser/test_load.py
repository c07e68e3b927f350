"""Fifty clients at once, beside one person in a browser."""

import http.client
import itertools
import json
import re
import statistics
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from playwright.sync_api import expect
from support import SMALL, AppTest

CLIENTS = 50
JOBS_EACH = 8  # at least twice the 200 jobs that are kept, in all
MOST_MIB = 600


class Load(AppTest):
    def client(self, number):
        """Runs its jobs and never deletes one. Returns each request's kind, status and seconds."""
        connection = http.client.HTTPConnection(self.address.split("/")[2], timeout=120)
        log = []

        def ask(kind, path, body=None):
            while True:
                start = time.monotonic()
                content = body if body is None or isinstance(body, bytes) else json.dumps(body)
                connection.request(
                    "GET" if body is None else "POST",
                    path,
                    content,
                    {"Content-Type": "application/json"},
                )
                response = connection.getresponse()
                answer = response.read()
                log.append((kind, response.status, time.monotonic() - start))
                if response.status != 503:
                    self.assertLess(response.status, 300, answer)
                    return answer
                self.assertIn("try again", json.loads(answer)["error"]["remedy"])
                time.sleep(int(response.headers["Retry-After"]))

        ask("upload", "/api/v1/files", b"%d,1\n" % number * 200_000)
        for done in itertools.count():
            if done >= JOBS_EACH and self.page_is_done.is_set():
                break
            ask("page", "/")
            ask("edit", "/app/edit", {"scenario": SMALL, "files": {}, "changes": []})
            job = json.loads(ask("start", "/api/v1/jobs", {"scenario": SMALL}))
            path = f"/api/v1/jobs/{job['id']}"
            while job["state"] in ("queued", "running"):
                job = json.loads(ask("status", path))
            self.assertEqual(json.loads(ask("results", f"{path}/results")), self.expected)
            self.assertIn(b"What to do", ask("report", f"{path}/files/report.html"))
            self.jobs.append(path)
        connection.close()
        return log

    def test_everyone_is_answered_or_cleanly_refused(self):
        (self.folder / "scenario.toml").write_text(SMALL)
        self.expected, self.jobs = self.command_json("run"), []
        self.page_is_done = threading.Event()
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(self.client, number) for number in range(CLIENTS)]
            try:
                page = self.visit("#plan")
                page.get_by_label("How many people are there?").fill("1")
                expect(page.get_by_role("alert")).to_contain_text("people cannot be 1")
            finally:
                self.page_is_done.set()
            log = [request for client in clients for request in client.result()]

        kept = [
            page.request.get(self.address + path[1:]).status
            for path in (self.jobs[0], self.jobs[-1])
        ]
        self.assertEqual(kept, [404, 200])
        figures = [
            f"{len(log)} requests, by status {dict(Counter(status for _, status, _ in log))}"
        ]
        for kind in ("page", "edit"):
            waits = [1000 * seconds for other, _, seconds in log if other == kind]
            figures.append(
                f"{kind}: median {statistics.median(waits):.0f} ms, most {max(waits):.0f} ms"
            )
        if sys.platform == "linux":
            status = Path(f"/proc/{self.server.pid}/status").read_text()
            peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) // 1024
            figures.append(f"peak memory {peak} MiB")
            self.assertLess(peak, MOST_MIB)
        print("; ".join(figures), file=sys.stderr)
