"""The CPU time and the memory that a target uses, apart from the harness's."""

import contextlib
import ctypes
import gc
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import psutil

Clock = Callable[[], float]

_BYTES_PER_OBJECT = 48
"""Python counts its small objects, and not their bytes."""
_HEAP_RESOLUTION = 32 << 10
RESIDENT_RESOLUTION = 256 << 10
_UNEXPLAINED = 1 << 20
_GARBAGE = 128 << 20
"""What a runtime with a collector of its own may hold without need."""
_HISTOGRAM, _JVM_SECONDS = "GC.class_histogram", 20
_LIBC = ctypes.CDLL(None)
_PR_SET_THP_DISABLE = 41
_COMPILERS = ("C1 Compiler", "C2 Compiler", "JVMCI")


class MemoryUse(NamedTuple):
    """In bytes."""

    allocated: int
    resident: int
    resolution: int
    """Less than this cannot be told from none."""

    def since(self, earlier: "MemoryUse") -> "MemoryUse":
        grown = self.allocated - earlier.allocated, self.resident - earlier.resident
        return MemoryUse(*grown, self.resolution)


class _MallocInfo(ctypes.Structure):
    """glibc's `struct mallinfo2`. Its fifth and eighth fields are `hblkhd` and `uordblks`."""

    _fields_ = (("sizes", ctypes.c_size_t * 10),)


def _malloc_bytes() -> int:
    """What glibc's malloc has handed out, in mappings of their own or not. Elsewhere, 0."""
    if not (mallinfo := getattr(_LIBC, "mallinfo2", None)):
        return 0
    mallinfo.restype = _MallocInfo
    sizes = mallinfo().sizes
    return int(sizes[4] + sizes[7])


def heap_is_counted() -> bool:
    """Whether Python's memory comes from glibc's malloc, and not from jemalloc or mimalloc, say."""
    before, block = _malloc_bytes(), bytearray(1 << 16)
    return _malloc_bytes() - before >= len(block) // 2


def resident_size() -> int:
    """Of this process. It shows memory from any source, but also what was freed and kept."""
    return int(psutil.Process().memory_info().rss)


def is_off_heap(resident: int, heap: int) -> bool:
    """Whether a fresh process's size has grown by far more than its heap explains.

    A small object may take up to five times the bytes at which it is counted.
    """
    return resident > 5 * heap + _UNEXPLAINED


def _java_heap(process: psutil.Process) -> int | None:
    """The live objects' bytes. A JVM's size tells only how long ago it collected its garbage.

    `jcmd` is a JVM too, and slow to start. So once it has made the target listen, we ask directly.
    """
    try:
        answer = _ask_jvm(process.pid)
    except OSError:
        jcmd = Path(process.exe()).with_name("jcmd")
        try:
            command = [str(jcmd), str(process.pid), _HISTOGRAM]
            answer = subprocess.run(command, capture_output=True, timeout=_JVM_SECONDS).stdout
        except (OSError, subprocess.TimeoutExpired):
            return None
    total = re.search(rb"^Total +\d+ +(\d+)", answer, re.MULTILINE)
    return int(total[1]) if total else None


def _ask_jvm(pid: int) -> bytes:
    with socket.socket(socket.AF_UNIX) as link:
        link.settimeout(_JVM_SECONDS)
        link.connect(f"/tmp/.java_pid{pid}")  # HotSpot's place, whatever TMPDIR says
        link.sendall(f"1\0jcmd\0{_HISTOGRAM}\0\0\0".encode())
        return b"".join(iter(lambda: link.recv(1 << 16), b""))


def _cpu_seconds(process: psutil.Process) -> float:
    if sys.platform == "linux":  # /proc counts in hundredths of a second
        return time.clock_gettime(~process.pid << 3 | 2)  # the id that clock_getcpuclockid gives
    return float(sum(process.cpu_times()[:2]))


def prepare_to_measure() -> None:
    """Turn off two things that would be charged to the target, though they are not its doing.

    The cycle collector would walk the harness's data, so runs call it while the clock is stopped.
    With huge pages, the first touch of a large table would clear 2 MB.
    """
    gc.collect()
    if gc.isenabled():
        gc.disable()
        gc.freeze()  # what was imported need not be walked each time that the memory is read
        if sys.platform == "linux":  # programs that are started later inherit this
            _LIBC.prctl(_PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def pace() -> float:
    """The CPU time of a fixed piece of work. A neighbor on the same core can double it."""
    table = {}
    for _ in range(2):  # the first pass fills the caches
        began = time.process_time()
        for i in range(400):
            table[i & 63] = i
    return time.process_time() - began


def best_pace() -> float:
    return sorted(pace() for _ in range(200))[10]


class Meter:
    """Reads the processes that the worker has started, and for a Python target the worker too.

    Make it once the target has started. `clock`, if given, stands in for the CPU time.
    """

    def __init__(self, *, in_process: bool, usual_pace: float, clock: Clock | None = None) -> None:
        self._in_process = in_process
        self._usual_pace = usual_pace if in_process and not clock else 0
        self.seconds: Clock = clock or self._seconds
        self._family = psutil.Process().children(recursive=True)
        self._java: psutil.Process | None = None
        self._last: dict[int | str, float] = {}
        self._compilers: list[str] = []
        self.managed = False
        """Whether it runs threads, as a runtime with a compiler and a collector does."""
        for member in self._family:
            with contextlib.suppress(psutil.Error, OSError):
                self.managed |= member.num_threads() > 1
                if os.path.basename(member.exe()) == "java":
                    self._java = member
                    self._compilers += _compiler_threads(member.pid)
        self.is_java = self._java is not None

    def slowness(self) -> float:
        """How many times slower than usual this core is now. 1 for a program, on whatever core."""
        return min(max(pace() / self._usual_pace, 0.5), 2) if self._usual_pace else 1

    def _seconds(self) -> float:
        """A process or thread that has ended stays in the sum with its last reading."""
        last = self._last
        for member in self._family:
            with contextlib.suppress(psutil.Error, OSError):
                last[member.pid] = _cpu_seconds(member)
        for thread in self._compilers:
            with contextlib.suppress(OSError), open(thread, "rb", buffering=0) as file:
                last[thread] = -int(file.read().split()[0]) / 1e9
        return sum(last.values()) + (time.process_time() if self._in_process else 0)

    def memory(self) -> MemoryUse | None:
        """None where it cannot be told. A table counts in full, however little of it is touched."""
        allocated = resident = 0
        if self._in_process:
            gc.collect()
            # This takes in native extensions too, and `tracemalloc` would be slow.
            allocated = _malloc_bytes() + _BYTES_PER_OBJECT * sys.getallocatedblocks()
            resident = resident_size()
        for member in self._family:
            with contextlib.suppress(psutil.Error):
                if member is not self._java:
                    info = member.memory_info()
                    allocated += getattr(info, "data", info.rss)
                    resident += info.rss - getattr(info, "shared", 0)
                elif (live := _java_heap(member)) is None:
                    return None
                else:
                    allocated, resident = allocated + live, resident + live
        if self.managed and not self._java:  # its threads reserve what they never use
            return MemoryUse(resident, resident, _GARBAGE)
        counted = self._java or not self._family
        return MemoryUse(allocated, resident, _HEAP_RESOLUTION if counted else RESIDENT_RESOLUTION)


def _compiler_threads(pid: int) -> list[str]:
    """The files that give their CPU time, which is warm-up whenever it is spent."""
    threads = Path(f"/proc/{pid}/task").glob("*/comm")
    named = (comm for comm in threads if comm.read_text(errors="replace").startswith(_COMPILERS))
    return [str(comm.with_name("schedstat")) for comm in named]
