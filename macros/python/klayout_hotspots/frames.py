"""WebSocket frames (RFC 6455, section 5), for a client."""
from __future__ import annotations

import os
import struct
from typing import NamedTuple

CONTINUATION, TEXT, CLOSE, PING, PONG = 0, 1, 8, 9, 10
_FINAL = _MASKED = 0x80
_MAX_SHORT_PAYLOAD = 125
MAX_MESSAGE_BYTES = 64 << 20


class FrameError(Exception):
    """The server broke the protocol."""


class Message(NamedTuple):
    opcode: int
    payload: bytes


def encode(opcode: int, payload: bytes) -> bytes:
    size = len(payload)
    if size <= _MAX_SHORT_PAYLOAD:
        head = struct.pack("!BB", _FINAL | opcode, _MASKED | size)
    elif size < 1 << 16:
        head = struct.pack("!BBH", _FINAL | opcode, _MASKED | 126, size)
    else:
        head = struct.pack("!BBQ", _FINAL | opcode, _MASKED | 127, size)
    key = os.urandom(4)
    # One XOR of two big integers runs in C; a loop over the bytes would stall the interface.
    mask = int.from_bytes((key * (size // 4 + 1))[:size], "little")
    return head + key + (int.from_bytes(payload, "little") ^ mask).to_bytes(size, "little")


class Decoder:
    """Turns bytes, however they are cut, into whole text messages and control frames."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._fragments: bytearray | None = None

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next_message(self) -> Message | None:
        while True:
            frame = self._next_frame()
            if frame is None:
                return None
            is_final, opcode, payload = frame
            if opcode in (CLOSE, PING, PONG):
                if not is_final or len(payload) > _MAX_SHORT_PAYLOAD:
                    raise FrameError("a control frame is split or too long")
                return Message(opcode, payload)
            if opcode != (TEXT if self._fragments is None else CONTINUATION):
                raise FrameError(f"a frame has the unexpected opcode {opcode}")
            text = self._fragments or bytearray()
            text += payload
            self._fragments = None if is_final else text
            if is_final:
                return Message(TEXT, bytes(text))

    def _next_frame(self) -> tuple[bool, int, bytes] | None:
        buffer = self._buffer
        if len(buffer) < 2:
            return None
        first, size = buffer[:2]
        if first & 0x70 or size & _MASKED:
            raise FrameError("a frame is masked or has reserved bits")
        start = {126: 4, 127: 10}.get(size, 2)
        if len(buffer) < start:
            return None
        if start > 2:
            size = int.from_bytes(buffer[2:start], "big")
        if size + len(self._fragments or b"") > MAX_MESSAGE_BYTES:
            raise FrameError("a message is too long")
        if len(buffer) < start + size:
            return None
        payload = bytes(buffer[start:start + size])
        del buffer[:start + size]
        return bool(first & _FINAL), first & 0x0F, payload
