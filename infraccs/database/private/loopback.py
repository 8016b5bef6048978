"""The server's place on the loopback interface."""

import socket
import struct

HOST = "127.0.0.1"
PROTOCOL_VERSION = 3 << 16
CANNOT_CONNECT_NOW = b"C57P03\0"


def free_port(preferred: int | None = None) -> int:
    """The preferred port if nothing listens on it, so that saved connections keep working; else any free one."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # as PostgreSQL does
        try:
            probe.bind((HOST, preferred or 0))
        except (OSError, OverflowError):
            probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def accepts_connections(port: int, user: str) -> bool:
    """What pg_isready tells, without starting a program: false during start-up, recovery and shutdown."""
    body = struct.pack("!I", PROTOCOL_VERSION) + f"user\0{user}\0\0".encode()
    try:
        with socket.socket() as connection:
            connection.settimeout(5)
            connection.connect((HOST, port))
            connection.sendall(struct.pack("!I", len(body) + 4) + body)
            reply = connection.recv(1024)
    except OSError:
        return False
    return bool(reply) and CANNOT_CONNECT_NOW not in reply
