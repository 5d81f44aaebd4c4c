"""Starting dyncolor's processes by `fork`, from a server that has imported dyncolor once.

One failing search starts about seven workers, and each spends most of its time on imports. Here a
worker or a command runs the same code, with the same arguments, folder, environment and files, in a
process of its own. Only the interpreter's start is shared. See conftest.py for where it is used.
"""

import contextlib
import fcntl
import gc
import os
import pickle
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
import types
from importlib import import_module

PRELOADED = ["dyncolor.cli.jobs"]
PRELOADED += ["dyncolor_fuzz.sandbox.worker", "dyncolor_fuzz.verify.job", "networkx"]

address = None
"""Where the server listens, while it is in use."""


class Forked:
    """As much of `Popen` as a supervisor uses. `files` maps the child's descriptors to ours."""

    def __init__(self, words, files, cwd=None, env=None, group=None):
        self.args, self.returncode, self.stdout = words, None, None
        self._link = socket.socket(socket.AF_UNIX)
        self._link.connect(address)
        request = (
            words[1:],
            list(files),
            os.path.abspath(cwd or "."),
            dict(env or os.environ),
            group,
        )
        socket.send_fds(self._link, [b"!"], list(files.values()))
        self._link.sendall(pickle.dumps(request))
        self.pid = self._number()

    def _number(self):
        return int.from_bytes(self._link.recv(8, socket.MSG_WAITALL), signed=True)

    def wait(self, timeout=None):
        if self.returncode is None:
            waiting = select.poll()
            waiting.register(self._link, select.POLLIN)
            if not waiting.poll(None if timeout is None else 1000 * timeout):
                raise subprocess.TimeoutExpired(self.args, timeout)
            self.returncode = self._number()
            self._link.close()
        return self.returncode

    def poll(self):
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def send_signal(self, number):
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stdout.close()
        self.wait()


def start_worker(words, **options):
    """`Popen`, for the supervisor."""
    if words[0] != sys.executable:
        return subprocess.Popen(words, **options)
    ours, theirs = os.pipe()
    files = {1: theirs, 2: theirs} | {fd: fd for fd in options["pass_fds"]}
    worker = Forked(words, files, env=options["env"], group=options["process_group"])
    os.close(theirs)
    worker.stdout = os.fdopen(ours, "rb")
    return worker


SUBPROCESS = types.SimpleNamespace(**vars(subprocess) | {"Popen": start_worker})


def run(words, cwd):
    """`subprocess.run`, with the output captured as text."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        status = Forked(words, {1: out.fileno(), 2: err.fileno()}, cwd).wait()
        out.seek(0), err.seek(0)
        return subprocess.CompletedProcess(words, status, out.read(), err.read())


def reap(*signal_arguments):
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def serve():
    """Forks for each request, until stdin closes. Returns only in a child, with its connection."""
    signal.signal(signal.SIGCHLD, reap)
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(address)
        server.listen()
        os.write(1, b"ready\n")
        while 0 not in select.select([0, server], [], [])[0]:
            link = server.accept()[0]
            if os.fork() == 0:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                return link
            link.close()
    os._exit(0)


def become(link):
    """Forks the process that was asked for, and returns its arguments in it.

    The process in between stays to report the exit status.
    """
    fds = socket.recv_fds(link, 1, 16)[1]
    with link.makefile("rb") as stream:
        words, numbers, cwd, env, group = pickle.load(stream)
    if pid := os.fork():
        for fd in fds:
            os.close(fd)
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        with contextlib.suppress(OSError):
            link.sendall(status.to_bytes(8, signed=True))
        os._exit(0)
    if group:
        os.setpgid(0, group)
    link.sendall(os.getpid().to_bytes(8))
    link.close()
    # Out of the way first, as one of them may have a number that another is to get.
    moved = [fcntl.fcntl(fd, fcntl.F_DUPFD, max(numbers) + 1) for fd in fds]
    for fd in fds:
        os.close(fd)
    os.dup2(null := os.open(os.devnull, os.O_RDONLY), 0)
    os.close(null)
    for fd, number in zip(moved, numbers, strict=True):
        os.dup2(fd, number)
        os.close(fd)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    return words


if __name__ == "__main__":
    address = sys.argv[1]
    for name in PRELOADED:
        import_module(name)
    import_module("dyncolor_fuzz.sandbox.process").subprocess = SUBPROCESS
    gc.freeze()
    match become(serve()):
        case ["-P", "-c", code, *arguments]:
            sys.argv[:] = ["-c", *arguments]
            exec(code, {"__name__": "__main__"})
        case ["-m", module, *arguments]:
            sys.argv[1:] = arguments
            sys.path.insert(0, os.getcwd())
            runpy.run_module(module, run_name="__main__", alter_sys=True)
        case words:
            sys.exit(f"forking.py cannot run {words}")
