"""With this folder on PYTHONPATH, Python lacks what only Unix has, and refuses what Windows does.

`sys.platform` stays as it is, since the libraries are this system's builds.
"""

import ctypes
import errno
import fcntl
import mmap
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

# These have code of their own for Windows. Here they get what they need before it is taken away.
LIBRARIES = "locket multiprocessing.popen_fork platformdirs portalocker psutil"
MODULES = "fcntl grp pty pwd readline resource syslog termios tty"
NAMES = {
    os: """chown chroot fchmod fchown fdatasync fork forkpty getegid geteuid getgid getgroups
        getloadavg getpgid getpgrp getuid killpg lchown lockf mkfifo nice pipe2 posix_fadvise
        posix_fallocate pread pwrite sched_getaffinity sendfile setpgid setsid setuid statvfs sync
        sysconf wait wait4 O_CLOEXEC O_DIRECTORY O_NOFOLLOW O_NONBLOCK O_TMPFILE WNOHANG""",
    signal: """alarm pause pthread_kill pthread_sigmask setitimer sigwait sigwaitinfo SIGALRM SIGBUS
        SIGCHLD SIGCONT SIGHUP SIGKILL SIGPIPE SIGQUIT SIGSTOP SIGUSR1 SIGUSR2 SIGWINCH""",
    mmap: "MAP_ANON MAP_ANONYMOUS MAP_PRIVATE MAP_SHARED PROT_READ PROT_WRITE",
    socket: "AF_UNIX SCM_RIGHTS recv_fds send_fds",
    select: "epoll poll",
    time: "clock_gettime tzset",
}


def load_library(self, name, *arguments, load=ctypes.CDLL.__init__, **options):
    if name is None and sys._getframe(1).f_globals["__name__"].startswith("lexdb"):
        raise TypeError("argument of type 'NoneType' is not iterable")
    if str(name).startswith("libc."):
        raise FileNotFoundError(name)
    load(self, name, *arguments, **options)


def sync(descriptor, fsync=os.fsync):
    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "Bad file descriptor")
    fsync(descriptor)


def unless_open(call):
    def checked(*paths, **options):
        # Windows itself removes a temporary file as it is closed.
        if not options and sys._getframe(1).f_globals["__name__"] != "tempfile":
            for descriptor, path in product(Path("/proc/self/fd").glob("*"), paths):
                with suppress(FileNotFoundError):
                    if descriptor.samefile(path):
                        raise PermissionError(errno.EACCES, "The file is in use", path)
        return call(*paths, **options)

    return checked


for name in LIBRARIES.split():
    import_module(name)
ctypes.CDLL.__init__, os.fsync = load_library, sync
tempfile.TemporaryFile = tempfile.NamedTemporaryFile
subprocess.Popen.kill = subprocess.Popen.terminate
socket.socketpair = partial(socket.socketpair, socket.AF_UNIX)  # for asyncio
for name in "remove", "rename", "replace", "unlink":
    setattr(os, name, unless_open(getattr(os, name)))
sys.modules.update(dict.fromkeys(MODULES.split()))
for module, names in NAMES.items():
    for name in names.split():
        vars(module).pop(name, None)
for stream in sys.stdin, sys.stdout, sys.stderr:
    stream.reconfigure(encoding="cp1252", newline=None if stream is sys.stdin else "\r\n")
# These are given where PYTHONWARNDEFAULTENCODING is set.
warnings.simplefilter("ignore", EncodingWarning)
warnings.filterwarnings("error", category=EncodingWarning, module="lexdb")
if log := os.environ.get("STARTED_WITHOUT_UNIX"):
    with Path(log).open("a", encoding="utf-8") as file:
        print(*sys.orig_argv[1:4], file=file)
