"""A campaign on a real Dask cluster, on loopback, started as the manual says."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys

import psutil
import pytest

from command import COMMAND, EXAMPLES, ROOT, run_json, until

distributed = pytest.importorskip("distributed")

# The worker dies when it is asked for a finished round, so the result is announced and then lost.
DIES_HANDING_OVER = """
import os

def dask_setup(worker):
    worker.handlers["get_data"] = lambda *args, **keywords: os._exit(1)
"""

# At the end of the target's file. It leaves the id of the Dask worker that runs it, and waits for
# as long as the test holds that worker.
MARKS = """
import os, time
open(f"{folder}/ran-{{os.getppid()}}", "w").close()
while os.path.exists(f"{folder}/hold-{{os.getppid()}}"):
    time.sleep(0.01)
"""


def documented(kind):
    """The flags that the manual gives a command, to say where it listens."""
    page = (ROOT / "docs/guides/campaigns.md").read_text(encoding="utf-8").replace("\\\n", " ")
    return shlex.split(re.search(rf"^dask {kind} .*?(--host .*) &$", page, re.M)[1])


class Cluster:
    """Its workers see neither the target nor the campaign's folder."""

    def __init__(self, folder):
        self.home, self.away, self.started = folder / "home", folder / "away", []
        self.home.mkdir(), self.away.mkdir()
        marks = MARKS.format(folder=str(self.away))
        (self.home / "mine.py").write_text((EXAMPLES / "first_fit.py").read_text() + marks)

    def dask(self, kind, *flags):
        words = [sys.executable, "-m", "dask", kind, *documented(kind), *flags]
        process = subprocess.Popen(
            [*words, "--scheduler-file", "s.json"],
            cwd=self.away,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"TMPDIR": str(self.away)},
        )
        self.started.append(process)
        return process

    def worker(self, *flags):
        return self.dask("worker", "--no-nanny", "--nthreads", "1", *flags)

    def start(self, *flags):
        """Starts the scheduler and one worker, and returns the worker."""
        self.scheduler, worker = self.dask("scheduler", "--port", "0"), self.worker(*flags)
        with distributed.Client(scheduler_file=self.away / "s.json") as client:
            client.wait_for_workers(1)
            self.address = client.scheduler.address
        return worker

    def fuzz(self, *flags):
        words = [*COMMAND, "fuzz", "mine.py:FirstFit", "--scheduler", self.address, *flags]
        words += ["--seed", "1", "--json", "-"]
        self.started.append(subprocess.Popen(words, cwd=self.home, stdout=subprocess.PIPE))
        return self.started[-1]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.started:
        process.kill()
        process.wait()


def ending(campaign):
    (result,) = json.loads(campaign.communicate(timeout=120)[0])["results"]
    return campaign.returncode, result


def test_a_lost_worker_loses_only_its_round(cluster):
    first = cluster.start()
    (cluster.away / f"hold-{first.pid}").touch()
    sockets = [s for p in cluster.started for s in psutil.Process(p.pid).net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    campaign = cluster.fuzz("--updates", "8000")
    until((cluster.away / f"ran-{first.pid}").exists)
    first.kill()
    second = cluster.worker()
    status, result = ending(campaign)
    assert (status, result["updates"]) == (0, 8000)
    assert (cluster.away / f"ran-{second.pid}").exists()
    until(lambda: not list(cluster.away.glob("dyncolor-*")))

    flags = ("--scheduler", cluster.address, "--updates", 8000, "--seed", 1, "--shrink-time", 0)
    status, result = run_json("fuzz", "mine.py:Hasty", *flags, cwd=cluster.home)
    assert status == 1 and (cluster.home / result["failures"][0]["trace"]).exists()


def test_neither_a_lost_result_nor_a_silent_scheduler_holds_the_campaign(cluster):
    (cluster.away / "dies.py").write_text(DIES_HANDING_OVER)
    worker = cluster.start("--preload", "dies.py")
    campaign = cluster.fuzz("--updates", "4000")
    worker.wait(120)
    status, result = ending(cluster.fuzz("--time", "1"))
    assert (status, result["verdict"]) == (3, "inconclusive")
    cluster.scheduler.send_signal(signal.SIGSTOP)
    campaign.terminate()
    assert ending(campaign)[0] == 130
