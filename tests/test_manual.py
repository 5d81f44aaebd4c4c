"""The manual's examples run as they are written, and its links lead somewhere.

In a `sh` block, a command ends with status 1 if its comment begins with "fails", and else with 0. A
`console` block also shows the output, where "…" stands for any text. A block whose first line is a
comment with a file's name is that file.
"""

import gzip
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest

from command import EXAMPLES, ROOT, compile_c, run

PAGES = [ROOT / "README.md", ROOT / "spec" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The first shows the commands that run these tests, and those of the second take minutes by the
# clock. The others have tests of their own.
NOT_RUN_HERE = {"architecture.md", "cost.md", "algorithms.md", "local-fixability.md"}
WITH_COMMANDS = [
    str(page.relative_to(ROOT))
    for page in PAGES
    if page.name not in NOT_RUN_HERE
    and re.search(r"^```(sh|console|python)", page.read_text(encoding="utf-8"), re.M)
]
INPUTS = {
    "graph.txt": "a b\nb c\nc a\n",
    "contacts.dat": "20 1 2\n40 2 3\n",
    "log.txt": "x 1 2 +\ny 1 2 -\n",
    "calls.csv": "caller,callee,cost,when\nann,bob,3,10\n",
}
BUDGETS = (3_000, 15_000)
"""An example gets the second number of updates only if the first does not give its status."""


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def named_files():
    for page in PAGES:
        for _, body in blocks(page):
            if name := re.match(r"# (\w+\.\w+)\n", body):
                yield name[1], body


def bounded(words, updates):
    """The same command with a seed, and with a count in the place of the clock."""
    if words[0] not in ("verify", "fuzz") or "exhaustive" in words:
        return words
    if "--time" in words:
        at = words.index("--time")
        words = words[:at] + words[at + 2 :]
    return [*words, "--seed", 1, "--updates", updates, "--shrink-time", 0]


def run_line(line, folder):
    program, *words = shlex.split(line, comments=True)
    if program == "cc":
        compile_c(folder / words[-1], folder / words[-2], *words[:-3])
    elif program == "dyncolor" and "--scheduler" not in words:  # the cluster has its own test
        for updates in BUDGETS:
            done = run(*bounded(words, updates), cwd=folder)
            if done.returncode not in (0, 3) or done.returncode == ("# fails" in line):
                break
        assert done.returncode == ("# fails" in line), f"{line}\n{done.stdout}{done.stderr}"
    elif program == "python" and find_spec("atheris"):
        script = [sys.executable, *words, "-runs=20", "-seed=1"]
        (folder / "campaign" / "corpus").mkdir(parents=True, exist_ok=True)
        subprocess.run(script, cwd=folder, check=True, capture_output=True)
    else:
        assert program in ("make", "dask", "dyncolor", "python"), line


def check_output(body, folder):
    command, shown = body.split("\n", 1)
    printed = run(*shlex.split(command)[2:], cwd=folder).stdout
    pattern = ".*".join(map(re.escape, re.split(r" ?…|[\d.]+ s,", shown)))
    assert re.fullmatch(pattern, printed, re.S), printed


def run_python(body, folder):
    if name := re.match(r"# (test_\w+\.py)\n", body):
        arguments = ["-m", "pytest", name[1]]
    else:
        arguments = ["-c", body]
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("page", WITH_COMMANDS)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")  # the width at which the pages show output
    shutil.copytree(EXAMPLES, tmp_path / "fuzz" / "examples")
    for name, text in [*INPUTS.items(), *named_files()]:
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "contacts.dat.gz").write_bytes(gzip.compress(INPUTS["contacts.dat"].encode()))
    assert blocks(ROOT / page)
    for kind, body in blocks(ROOT / page):
        if kind == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                run_line(line, tmp_path)
        elif kind == "console":
            check_output(body, tmp_path)
        elif kind == "python":
            run_python(body, tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)\s]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert all(f"({page.relative_to(ROOT)})" in readme for page in PAGES[1:])
