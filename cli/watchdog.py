"""Under a memory limit, the command runs in a child, whose sudden end its parent explains.

OpenBLAS, LLVM, C++ and Rust end the process when an allocation fails, which Python cannot catch.
Without a limit allocations do not fail, and the kernel kills a process instead.
"""

import atexit
import mmap
import os
import signal
import sys
from pathlib import Path

from lexdb.memory import memory_limit, out_of_memory

_PR_SET_PDEATHSIG = 1


def _is_the_program() -> bool:
    """Another program that calls `main` must not be forked."""
    script = Path(getattr(sys.modules["__main__"], "__file__", None) or "")
    return script.name == "lexdb" or script == Path(__file__).with_name("__main__.py")


def watch_memory() -> None:
    """Only the process that is to run the command returns."""
    if sys.platform != "linux" or not memory_limit() or not _is_the_program():
        return
    import ctypes

    keys = {signal.SIGINT, signal.SIGQUIT}  # which a terminal sends to the child too
    passed_on = {*keys, signal.SIGTERM, signal.SIGHUP}
    crashes = (signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS, signal.SIGKILL)
    # Each thread's buffer counts against the limit, and one that cannot start raises SIGINT.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    orderly, awaited = mmap.mmap(-1, 1), {*passed_on, signal.SIGCHLD}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    if not (child := os.fork()):
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        atexit.register(orderly.write_byte, 1)
        return
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        sent = signal.sigwaitinfo(awaited)
        if sent.si_signo in passed_on and (sent.si_pid or sent.si_signo not in keys):
            os.kill(child, sent.si_signo)
    status = os.waitstatus_to_exitcode(ended[1])
    if -status in crashes or (status > 0 and not orderly[0]):
        sys.exit(f"lexdb: {out_of_memory('a library ended the command, probably out of memory')}")
    if -status in passed_on:  # the caller must see the same end as without a limit
        signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [-status])
    sys.exit(status if status >= 0 else 128 - status)
