"""One window to a user: a second start brings the first forward. This uses a local pipe, not the network."""

from hashlib import sha256

from PySide6.QtCore import QLockFile, QObject, QThread, Signal
from PySide6.QtNetwork import QLocalServer, QLocalSocket

from pvc_desktop.locations import data_folder

_TRIES, _TRY_MS = 20, 100


class SingleInstance(QObject):
    """`called` carries the database that the second start asked for, or nothing."""

    called = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._name = f"pvc-desktop-{sha256(bytes(data_folder())).hexdigest()[:16]}"
        self._lock = QLockFile(str(data_folder() / "window.lock"))
        self._lock.setStaleLockTime(0)
        self._server = QLocalServer(self)
        self._server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)
        self._server.newConnection.connect(self._answer)

    def claim(self, database: str) -> bool:
        """True if this is the only window. Otherwise the other one has been told."""
        for _ in range(_TRIES):
            if self._lock.tryLock(0) or self._lock.error() != QLockFile.LockError.LockFailedError:
                QLocalServer.removeServer(self._name)
                self._server.listen(self._name)
                return True
            socket = QLocalSocket()
            socket.connectToServer(self._name)
            if socket.waitForConnected(_TRY_MS):
                socket.write(f"{database}\n".encode())
                socket.waitForBytesWritten(10 * _TRY_MS)
                socket.waitForDisconnected(10 * _TRY_MS)
                return False
            QThread.msleep(_TRY_MS)
        # Nobody answers, so the lock's process number has probably passed to another program.
        return True

    def _answer(self) -> None:
        socket = self._server.nextPendingConnection()
        socket.waitForReadyRead(5 * _TRY_MS)
        database = bytes(socket.readLine().data()).decode(errors="replace").strip()
        socket.close()
        socket.deleteLater()
        self.called.emit(database)

    def release(self) -> None:
        self._server.close()
        self._lock.unlock()
