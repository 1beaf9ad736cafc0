#!/usr/bin/env python3
"""Tests the example web servers as their clients see them, each on a free port of its own.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import os
import random
import re
import select
import socket
import struct
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("HVM_BUILD", ROOT / "build")).resolve()
HOST = "127.0.0.1"
TIMEOUT_SECONDS = 30
GET = b"GET / HTTP/1.1\r\nHost: test\r\n\r\n"
GREETING = b"Hello, World!\n"


def with_header(header: bytes, method: bytes = b"GET") -> bytes:
    return method + b" / HTTP/1.1\r\nHost: test\r\n" + header + b"\r\n\r\n"


CLOSE = with_header(b"Connection: close")


def read_until(client: socket.socket, ending: Optional[bytes] = None) -> bytes:
    """Without an ending, reads until the server closes the connection."""
    data = b""
    while not (ending and data.endswith(ending)) and (more := client.recv(1 << 16)):
        data += more
    return data


def statuses(responses: bytes) -> list[int]:
    return [int(code) for code in re.findall(rb"^HTTP/1\.1 (\d+) ", responses, re.MULTILINE)]


def reset(client: socket.socket) -> None:
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()


class ServerTest(unittest.TestCase):
    server: "subprocess.Popen[str]"
    port: int

    def launch(self, *command: str, **environment: str) -> None:
        self.server = self.enterContext(subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            text=True, env={**os.environ, **environment}))
        self.addCleanup(self.server.kill)

    def connect(self) -> socket.socket:
        return self.enterContext(socket.create_connection((HOST, self.port), TIMEOUT_SECONDS))

    def exchange(self, request: bytes) -> bytes:
        client = self.connect()
        client.sendall(request)
        return read_until(client)

    def assert_answers(self, client: socket.socket) -> None:
        client.sendall(GET)
        self.assertEqual(statuses(read_until(client, GREETING)), [200])


class HeliumServerTest(ServerTest):
    directory: "tempfile.TemporaryDirectory[str]"

    @classmethod
    def setUpClass(cls) -> None:
        cls.directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(cls.directory.cleanup)
        subprocess.run([BUILD / "hvmc", ROOT / "examples/server.he"], cwd=cls.directory.name,
                       check=True)

    def command(self, *arguments: str) -> list[str]:
        return [str(BUILD / "hvm"), "run", f"{self.directory.name}/server.hbc", *arguments]

    def start(self, timeout_ms: int = 600_000, setup: str = ":") -> None:
        """The server's line comes through a pipe, so it must be flushed before a wait."""
        self.launch("sh", "-c", f'{setup}; exec "$@"', "sh", *self.command("0", str(timeout_ms)))
        assert self.server.stdout
        self.port = int(re.findall(r":(\d+)/", self.server.stdout.readline())[0])

    def descriptor_count(self) -> int:
        return len(os.listdir(f"/proc/{self.server.pid}/fd"))

    def await_descriptor_count(self, count: int) -> None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while self.descriptor_count() != count and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertEqual(self.descriptor_count(), count)


class Protocol(HeliumServerTest):
    def setUp(self) -> None:
        self.start()

    def test_a_connection_is_kept_alive(self) -> None:
        client = self.connect()
        for _ in range(200):
            self.assert_answers(client)

    def test_pipelined_requests_are_answered_up_to_a_close(self) -> None:
        self.assertEqual(statuses(self.exchange(GET * 500 + CLOSE + GET)), [200] * 501)

    def test_requests_are_answered_after_the_client_stops_sending(self) -> None:
        client = self.connect()
        client.sendall(GET * 2)
        client.shutdown(socket.SHUT_WR)
        self.assertEqual(statuses(read_until(client)), [200, 200])

    def test_http_1_0_closes_unless_asked_not_to(self) -> None:
        kept = b"GET / HTTP/1.0\r\nconnection: TE, Keep-Alive\r\n\r\n"
        responses = self.exchange(kept + b"GET / HTTP/1.0\n\n" + GET)
        self.assertEqual(re.findall(rb"Connection: (\S+)", responses), [b"keep-alive", b"close"])

    def test_head_has_a_length_and_no_body(self) -> None:
        response = self.exchange(with_header(b"Connection: close", b"HEAD"))
        self.assertIn(b"Content-Length: 14\r\n", response)
        self.assertTrue(response.endswith(b"\r\n\r\n"))

    def test_a_body_is_not_taken_for_requests(self) -> None:
        for body in (b"", GET, GET * 10_000):
            post = with_header(b"Content-Length: %d" % len(body), b"POST")
            self.assertEqual(statuses(self.exchange(post + body + CLOSE)), [200, 200])

    def test_a_body_is_invited_if_the_client_expects_that(self) -> None:
        client = self.connect()
        client.sendall(with_header(b"Content-Length: 2\r\nExpect: 100-continue", b"PUT"))
        self.assertEqual(statuses(read_until(client, b"\r\n\r\n")), [100])
        client.sendall(b"ok" + CLOSE)
        self.assertEqual(statuses(read_until(client)), [200, 200])

    def test_a_request_may_come_a_byte_at_a_time(self) -> None:
        client = self.connect()
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in b"\r\n" + with_header(b"Content-Length: 2", b"POST") + b"ab" + CLOSE:
            client.sendall(bytes([byte]))
            time.sleep(0.001)
        self.assertEqual(statuses(read_until(client)), [200, 200])

    def test_bad_requests_are_refused_after_the_good_ones(self) -> None:
        for request, status in [
            (b"rubbish\r\n", 400),
            (b"GET  HTTP/1.1\r\n\r\n", 400),
            (b"GET / HTTP/2.0\r\n\r\n", 505),
            (with_header(b"no colon"), 400),
            (with_header(b"Content-Length : 1"), 400),
            (with_header(b"Content-Length: -1"), 400),
            (with_header(b"Content-Length: 1\r\nContent-Length: 2"), 400),
            (with_header(b"Content-Length: 1048577") + b"x" * 100_000, 413),
            (with_header(b"Content-Length: 9223372036854775809"), 413),
            (with_header(b"Transfer-Encoding: chunked"), 501),
            (with_header(b"Cookie: " + b"x" * 20_000), 431),
            (b"\r\n" * 10_000, 431),
        ]:
            with self.subTest(request=request[:60]):
                self.assertEqual(statuses(self.exchange(GET + request + GET)), [200, status])

    def test_a_port_in_use_is_reported(self) -> None:
        second = subprocess.run(self.command(str(self.port)), capture_output=True, text=True,
                                timeout=TIMEOUT_SECONDS)
        self.assertEqual(second.returncode, 2)
        self.assertIn(f"cannot listen on '{HOST}:{self.port}': Address already", second.stderr)


class Endurance(HeliumServerTest):
    def test_more_connections_are_held_than_the_soft_limit_allows(self) -> None:
        self.start(setup="ulimit -S -n 64")
        for client in [self.connect() for _ in range(500)]:
            self.assert_answers(client)

    def test_clients_wait_while_descriptors_are_out(self) -> None:
        self.start(setup="ulimit -n 32")
        clients = [self.connect() for _ in range(60)]
        self.await_descriptor_count(32)
        for client in clients:
            self.assert_answers(client)
            client.close()

    def test_clients_that_vanish_or_send_rubbish_leave_nothing_open(self) -> None:
        self.start()
        witness = self.connect()
        self.assert_answers(witness)
        count, generator = self.descriptor_count(), random.Random(0)
        for data in [b"", GET[:9], GET * 1000, generator.randbytes(3000)] * 10:
            client = self.connect()
            client.sendall(data)
            generator.choice([reset, socket.socket.close])(client)
        self.assertEqual(statuses(self.exchange(GET * 2 + CLOSE)), [200] * 3)
        self.await_descriptor_count(count + 1)  # the last client has yet to close its end
        self.assert_answers(witness)

    def test_a_client_that_never_reads_holds_up_nobody(self) -> None:
        self.start()
        stalled = self.connect()
        while select.select([], [stalled], [], 0.1)[1]:
            stalled.send(GET * 1000)
        self.assert_answers(self.connect())

    def test_a_client_that_never_reads_is_dropped(self) -> None:
        self.start(timeout_ms=100)
        stalled = self.connect()
        with self.assertRaises(ConnectionError):
            while True:
                stalled.sendall(GET * 1000)

    def test_an_idle_client_is_dropped(self) -> None:
        self.start(timeout_ms=100)
        self.assertEqual(self.exchange(b""), b"")

    def test_a_trickle_does_not_put_off_the_timeout(self) -> None:
        self.start(timeout_ms=200)
        for opening in (b"GET /", with_header(b"Content-Length: 5000", b"POST")):
            client = self.connect()
            with self.assertRaises(ConnectionError):
                client.sendall(opening)
                for _ in range(1000):
                    client.sendall(b"x")
                    time.sleep(0.01)

    def test_an_idle_server_is_not_woken(self) -> None:
        self.start(setup="exec <&-")
        self.assert_answers(self.connect())

        def activity() -> list[str]:
            time.sleep(0.1)
            status = Path(f"/proc/{self.server.pid}/task").glob("*/status")
            return [line for path in status for line in path.read_text().splitlines()
                    if "ctxt_switches" in line or line.startswith("State:\tR")]

        self.assertTrue(any(activity() == activity() for _ in range(50)))


class EffServer(ServerTest):
    def listens(self) -> bool:
        """Looks at the server's own sockets, so that no stranger's port is ever tried."""
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        wanted = {f"socket:[{row[9]}]" for row in rows
                  if row[1].endswith(f":{self.port:04X}") and row[3] == "0A"}
        try:
            return any(os.readlink(link) in wanted
                       for link in Path(f"/proc/{self.server.pid}/fd").iterdir())
        except FileNotFoundError:
            return False

    def start(self, engine: str, clients: int) -> None:
        with socket.create_server((HOST, 0)) as probe:
            self.port = probe.getsockname()[1]
        self.launch(str(BUILD / "hvm"), "run", "--stats", f"--engine={engine}",
                    str(ROOT / "examples/hello_server.eff"), HVM_PORT=str(self.port))
        assert self.server.stdin
        print(clients, file=self.server.stdin, flush=True)
        while not self.listens():
            self.assertIsNone(self.server.poll())
            time.sleep(0.01)

    def test_clients_are_greeted_in_any_order_on_every_engine(self) -> None:
        engines = subprocess.check_output([BUILD / "hvm", "engines"], text=True).split()
        for engine in engines:
            with self.subTest(engine=engine):
                self.start(engine, clients=13)
                slow = self.connect()
                slow.sendall(GET[:-2])
                self.connect().close()
                reset(self.connect())
                for _ in range(10):
                    self.assertRegex(self.exchange(GET), rb"(?s)^HTTP/1.1 200 .*\nHello World!\n$")
                slow.sendall(GET[-2:])
                self.assertEqual(statuses(read_until(slow)), [200])
                _, errors = self.server.communicate(timeout=TIMEOUT_SECONDS)
                self.assertEqual(self.server.returncode, 0)
                self.assertIn("live-at-exit: 0\n", errors)


if __name__ == "__main__":
    unittest.main()
