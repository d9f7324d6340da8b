"""Starting a process that Ctrl-C does not reach, and that dies with all its children when we do.

Each way here works even after `kill -9`, and while a solver spins in compiled code; a thread would not.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateJobObjectW.restype = wintypes.HANDLE
    _EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE, _SUSPENDED = 9, 0x2000, 0x4

    class Tether:
        """A job object, which Windows empties when its last handle closes."""

        def __init__(self, command: list[str], environment: Mapping[str, str]) -> None:
            self._job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
            # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose flags follow two 64-bit times.
            limits = (ctypes.c_uint32 * 36)(0, 0, 0, 0, _KILL_ON_JOB_CLOSE)
            _kernel.SetInformationJobObject(self._job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
            # It waits until it is in the job, as a virtual environment's python.exe starts a child at once.
            flags, pipe = subprocess.CREATE_NEW_PROCESS_GROUP | _SUSPENDED, subprocess.PIPE
            self.popen = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, env=environment, creationflags=flags
            )
            process = wintypes.HANDLE(vars(self.popen)["_handle"])
            _kernel.AssignProcessToJobObject(self._job, process)
            ctypes.WinDLL("ntdll").NtResumeProcess(process)

        def kill(self) -> None:
            _kernel.TerminateJobObject(self._job, 1)
            with suppress(OSError):
                self.popen.kill()

        def close(self) -> None:
            _kernel.CloseHandle(self._job)

    def hold_on() -> None:
        """Where Ctrl-C reaches a new process group after all, as under Wine, it is for the parent."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)

else:
    import fcntl

    _LIFELINE = "SHELFSPACE_LIFELINE"

    class Tether:
        """A process group, and a pipe whose closing kills it."""

        def __init__(self, command: list[str], environment: Mapping[str, str]) -> None:
            theirs, self._lifeline = os.pipe()
            self.popen = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**environment, _LIFELINE: str(theirs)},
                pass_fds=[theirs],
                start_new_session=True,
            )
            os.close(theirs)

        def kill(self) -> None:
            with suppress(OSError):
                os.killpg(self.popen.pid, signal.SIGKILL)

        def close(self) -> None:
            os.close(self._lifeline)

    def hold_on() -> None:
        """The new process's part: have its group killed when the parent's end of the pipe closes."""
        lifeline = int(os.environ.pop(_LIFELINE))
        if not hasattr(fcntl, "F_SETSIG"):  # macOS cannot choose the signal, so a shell stands watch.
            watch = ["/bin/sh", "-c", "read _; kill -9 0"]
            subprocess.Popen(watch, stdin=lifeline, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            return
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        with suppress(BlockingIOError):
            os.read(lifeline, 1)
            sys.exit()  # The parent was gone already.
