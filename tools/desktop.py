"""Drive the real QGIS desktop under Xvfb, with the plugin's zip in a scratch profile.

    with Desktop(folder, archive) as desktop:
        findings = desktop.call(function, *arguments)

``function`` is at the top level of any module of the checkout. It runs on QGIS's main thread, and
its arguments and its result travel by pickle. Between calls QGIS idles in its own event loop.
"""

from __future__ import annotations

import faulthandler
import importlib
import os
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from select import select
from typing import Any

from .profile import install, isolated
from .project import NAME, ROOT

# No routine questions, and no use of the network. The news feed's key differs between versions.
_SETTINGS = f"""
[PythonPlugins]
processing=true
{NAME}=true
[qgis]
askToSaveProjectChanges=false
checkVersion=false
[app]
askToSaveMemoryLayers=false
projections\\promptWhenMultipleTransformsExist=false
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[fonts]
downloadMissingFonts=false
[plugin-manager]
automatically-check-for-updates=false
"""
_START = """
import sys
sys.path.append({root!r})
from tools.desktop import serve
serve({channel})
"""


class DesktopError(RuntimeError):
    """A call raised an exception in QGIS, or QGIS crashed or hung."""


class Desktop:
    """One start of QGIS. It is killed if it takes more than ``patience`` seconds over a call."""

    def __init__(self, folder: Path, archive: Path, patience: float = 180) -> None:
        self.plugin = install(folder, archive)
        self._folder, self._patience = folder, patience
        self._log = folder / "output.txt"
        self._cleanup = ExitStack()
        try:
            self._start_qgis(self._start_display())
            self.call(_show_window)
        except BaseException:
            self.kill()
            raise

    def __enter__(self) -> Desktop:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    @property
    def running(self) -> bool:
        """Whether QGIS can take a call."""
        return not self._channel.closed and self._qgis.poll() is None

    def call(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        """Run a function in QGIS, and return what it returns."""
        spec = sys.modules[function.__module__].__spec__  # It has the real name of a __main__.
        module = spec.name if spec else function.__module__
        try:
            self._channel.send((module, function.__name__, arguments, keywords))
            if not self._channel.poll(self._patience):
                raise self._lost(f"QGIS hung in {function.__name__}")
            failure, result = self._channel.recv()
        except (EOFError, OSError):
            raise self._lost(f"QGIS ended in {function.__name__}") from None
        if failure:
            raise DesktopError(failure)
        return result

    def screenshot(self, path: Path) -> None:
        """Save a picture of the main window."""
        self.call(_screenshot, str(path))

    def quit(self) -> None:
        """Leave by the menu. It is an error if QGIS does not exit cleanly."""
        self.call(_leave)
        try:
            status = self._qgis.wait(self._patience)
        except subprocess.TimeoutExpired:
            raise self._lost("QGIS hung on leaving") from None
        if status:
            raise self._lost(f"QGIS exited with status {status}")
        self.kill()

    def kill(self) -> None:
        """End the processes that this started, if they are still there."""
        self._cleanup.close()

    def _lost(self, what: str) -> DesktopError:
        self.kill()
        return DesktopError(f"{what}. Its output:\n{self._log.read_text(errors='replace')[-5000:]}")

    def _spawn(self, command: list[str], channel: int, **more: str) -> subprocess.Popen[bytes]:
        """Start a process in a group of its own, which holds whatever it starts in turn. It ends
        with the driver, even if that is killed.
        """
        with self._log.open("ab") as log:
            process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "TERM", *command],
                env={**isolated(self._folder), **more},
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[channel],
                start_new_session=True,
            )
        self._cleanup.callback(_end, process)
        return process

    def _start_display(self) -> str:
        """Xvfb picks a free display, and tells its number once it is ready."""
        reading, writing = os.pipe()
        with open(reading) as told:
            with open(writing, "w"):
                options = f"-displayfd {writing} -screen 0 1366x900x24 -nolisten tcp"
                self._spawn(["Xvfb", *options.split()], writing)
            number = told.readline().strip() if select([told], [], [], self._patience)[0] else ""
        if not number:
            raise self._lost("Xvfb did not start")
        return f":{number}"

    def _start_qgis(self, display: str) -> None:
        settings = self._folder / "profiles" / "default" / "QGIS"
        home, script = self._folder / "home", self._folder / "start.py"
        settings.mkdir()
        home.mkdir(mode=0o700)
        for name in ("QGIS3.ini", "QGIS4.ini"):
            (settings / name).write_text(_SETTINGS)
        self._channel, theirs = Pipe()
        self._cleanup.callback(self._channel.close)
        with theirs:
            script.write_text(_START.format(root=str(ROOT), channel=theirs.fileno()))
            options = ["--nologo", "--noversioncheck", "--lang", "en"]
            self._qgis = self._spawn(
                ["qgis", *options, "--code", str(script)],
                theirs.fileno(),
                DISPLAY=display,
                QT_QPA_PLATFORM="xcb",
                DBUS_SESSION_BUS_ADDRESS="disabled:",
                PYTHONDONTWRITEBYTECODE="1",
                **dict.fromkeys(("HOME", "TMPDIR", "XDG_RUNTIME_DIR"), str(home)),
            )


def _end(process: subprocess.Popen[bytes]) -> None:
    """Ask first, so that Xvfb removes its socket."""
    for request in (signal.SIGTERM, signal.SIGKILL):
        if process.poll() is None:
            os.killpg(process.pid, request)
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)


# The rest runs inside QGIS.


def serve(descriptor: int) -> None:
    """Answer calls from the event loop."""
    from qgis.PyQt.QtCore import QCoreApplication, QSocketNotifier

    # A crash must end the program and show where it was, not open QGIS's crash dialog.
    for crash in (signal.SIGSEGV, signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGTERM):
        signal.signal(crash, signal.SIG_DFL)
    faulthandler.enable(2)
    faulthandler.register(signal.SIGTERM, 2, chain=True)  # So does a hang, when it is ended.
    os.set_inheritable(descriptor, False)
    channel = Connection(descriptor)
    notifier = QSocketNotifier(descriptor, QSocketNotifier.Type.Read, QCoreApplication.instance())

    def answer() -> None:
        notifier.setEnabled(False)
        try:
            module, name, arguments, keywords = channel.recv()
            function = getattr(importlib.import_module(module), name)
            with _no_questions():
                result = function(*arguments, **keywords)
            channel.send((None, result))
        except Exception:
            channel.send((traceback.format_exc(), None))
        notifier.setEnabled(True)

    notifier.activated.connect(answer)


def wait(condition: Callable[[], object]) -> None:
    """Let QGIS work until the condition holds. The driver sees to it that this ends."""
    from qgis.PyQt.QtCore import QEventLoop, QTimer

    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start(10)
    loop.exec()
    timer.stop()


def settle(pause: float = 0) -> None:
    """Wait for some seconds, and then until nothing runs or draws."""
    from qgis.core import QgsApplication
    from qgis.utils import iface

    canvas, tasks, end = iface.mapCanvas(), QgsApplication.taskManager(), time.monotonic() + pause
    wait(lambda: time.monotonic() >= end and not (canvas.isDrawing() or tasks.countActiveTasks()))


@contextmanager
def _no_questions() -> Iterator[None]:
    """A modal dialog would wait for ever, so it is dismissed, and is an error."""
    from qgis.PyQt.QtCore import QTimer
    from qgis.PyQt.QtWidgets import QApplication, QDialog, QLabel, QProgressDialog

    asked, timer = [], QTimer()

    def dismiss() -> None:
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and not isinstance(dialog, QProgressDialog):
            asked.extend(
                [dialog.windowTitle(), *(own.text() for own in dialog.findChildren(QLabel))]
            )
            dialog.reject()

    timer.timeout.connect(dismiss)
    timer.start(50)
    try:
        yield
    finally:
        timer.stop()
        if asked:
            raise DesktopError(f"QGIS opened a dialog: {asked}")


def _show_window() -> None:
    from qgis.utils import iface

    iface.mainWindow().setGeometry(0, 0, 1280, 900)


def _screenshot(path: str) -> None:
    from qgis.utils import iface

    if not iface.mainWindow().grab().save(path):
        raise OSError(f"{path} cannot be written")


def _leave() -> None:
    from qgis.PyQt.QtCore import QTimer
    from qgis.utils import iface

    QTimer.singleShot(0, iface.actionExit().trigger)
