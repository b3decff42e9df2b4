"""A WebSocket client for loopback. KLayout's Qt binding has none."""
from __future__ import annotations

import base64
import hashlib
import os
from typing import Callable

import pya

from . import frames
from .qt import read
from .tasks import call_later

_LOOPBACK = "127.0.0.1"
_ACCEPT_SALT = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
_MAX_HEADER_BYTES = 16384


class WebSocket:
    """Text sent before the handshake is over waits for it. `on_close` is called once, with the reason."""

    def __init__(self, port: int, token: str, on_text: Callable[[str], None], on_close: Callable[[str], None]) -> None:
        self.closed = False
        self._on_text = on_text
        self._on_close = on_close
        self._key = base64.b64encode(os.urandom(16))
        self._request = (
            f"GET / HTTP/1.1\r\nHost: {_LOOPBACK}:{port}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            f"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: {self._key.decode()}\r\n"
            f"Authorization: Bearer {token}\r\n\r\n"
        ).encode()
        self._response: bytes | None = b""
        self._unsent: list[bytes] = []
        self._decoder = frames.Decoder()

        self._socket = pya.QTcpSocket()
        # A system proxy must not see the layout.
        self._socket.setProxy(pya.QNetworkProxy(pya.QNetworkProxy.NoProxy))
        self._socket.connected = self._greet
        self._socket.readyRead = self._receive
        # The error signal has another name in each Qt.
        self._socket.stateChanged = self._notice_end
        self._socket.connectToHost(_LOOPBACK, port)

    def send(self, text: str) -> None:
        frame = frames.encode(frames.TEXT, text.encode())
        if self._response is not None:
            self._unsent.append(frame)
        elif not self.closed:
            self._socket.write(frame)

    def close(self, reason: str, status: int = 1000) -> None:
        if self.closed:
            return
        self.closed = True
        if self._response is None and read(self._socket.state) == pya.QAbstractSocket.ConnectedState:
            self._socket.write(frames.encode(frames.CLOSE, status.to_bytes(2, "big")))
            self._socket.flush()
        # The abort is deferred, since one of the socket's own signals may have called this.
        call_later(0, lambda: self._socket.abort())
        self._on_close(reason)

    def _greet(self) -> None:
        self._socket.setSocketOption(pya.QAbstractSocket.LowDelayOption, 1)
        self._socket.write(self._request)

    def _notice_end(self) -> None:
        if read(self._socket.state) == pya.QAbstractSocket.UnconnectedState:
            self.close("the connection was lost")

    def _receive(self) -> None:
        data = bytes(self._socket.readAll())
        try:
            self._decoder.feed(data if self._response is None else self._after_handshake(self._response + data))
            while not self.closed:
                message = self._decoder.next_message()
                if message is None:
                    return
                self._handle(message)
        except frames.FrameError as error:
            self.close(str(error), 1002)
        except UnicodeDecodeError:
            self.close("a message is not UTF-8", 1007)

    def _after_handshake(self, response: bytes) -> bytes:
        head, end, rest = response.partition(b"\r\n\r\n")
        if not end:
            if len(head) > _MAX_HEADER_BYTES:
                raise frames.FrameError("the handshake is too long")
            self._response = response
            return b""
        status, *lines = head.decode("latin-1").split("\r\n")
        if status.split()[1:2] != ["101"]:
            raise frames.FrameError(f"the connection was refused: {status}")
        fields = {name.lower(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
        accept = base64.b64encode(hashlib.sha1(self._key + _ACCEPT_SALT).digest()).decode()
        if fields.get("sec-websocket-accept") != accept or fields.get("upgrade", "").lower() != "websocket":
            raise frames.FrameError("the handshake has the wrong accept key")
        self._response = None
        while self._unsent:
            self._socket.write(self._unsent.pop(0))
        return rest

    def _handle(self, message: frames.Message) -> None:
        if message.opcode == frames.TEXT:
            self._on_text(message.payload.decode())
        elif message.opcode == frames.PING:
            self._socket.write(frames.encode(frames.PONG, message.payload))
        elif message.opcode == frames.CLOSE:
            self.close(f"the connection was closed with status {int.from_bytes(message.payload[:2], 'big')}")
