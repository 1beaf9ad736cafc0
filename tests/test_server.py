#!/usr/bin/env python3
"""Tests the example web servers as their clients see them, each on a free port of its own.

The environment variable HVM_BUILD names the directory that holds `hvm`; it defaults to build/.
"""

import http.client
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
from email.utils import formatdate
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


def with_line(line: bytes) -> bytes:
    return line + b"\r\nHost: test\r\n\r\n"


def with_host(host: bytes) -> bytes:
    return b"GET / HTTP/1.1\r\nHost: " + host + b"\r\n\r\n"


def chunk(data: bytes, extensions: bytes = b"") -> bytes:
    return b"%x%s\r\n%s\r\n" % (len(data), extensions, data)


CLOSE = with_header(b"Connection: close")
CHUNKED = with_header(b"Transfer-Encoding: chunked", b"POST")
LAST_CHUNK = chunk(b"")
MEBIBYTE = 1 << 20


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

    def assert_statuses(self, requests: tuple[bytes, ...], expected: list[int]) -> None:
        """Each request is sent between two good ones."""
        for request in requests:
            with self.subTest(request=request[:100]):
                self.assertEqual(statuses(self.exchange(GET + request + CLOSE)), expected)

    def assert_answered(self, status: int, *requests: bytes) -> None:
        self.assert_statuses(requests, [200, status, 200])

    def assert_refused(self, status: int, *requests: bytes) -> None:
        """The connection closes too."""
        self.assert_statuses(requests, [200, status])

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
        for framing, body in [(b"Content-Length: 2", b"ok"),
                              (b"Transfer-Encoding: chunked", chunk(b"ok") + LAST_CHUNK)]:
            client = self.connect()
            client.sendall(with_header(framing + b"\r\nExpect: 100-Continue", b"PUT"))
            self.assertEqual(statuses(read_until(client, b"\r\n\r\n")), [100])
            client.sendall(body + CLOSE)
            self.assertEqual(statuses(read_until(client)), [200, 200])

    def test_no_other_body_is_invited(self) -> None:
        self.assert_answered(200, with_header(b"Expect: 100-continue"),
                             b"PUT / HTTP/1.0\r\nConnection: keep-alive\r\nExpect: 100-continue\r\n"
                             b"Content-Length: 2\r\n\r\nok")
        self.assert_refused(413, with_header(b"Expect: 100-continue\r\nContent-Length: 9999999"))
        self.assert_refused(417, with_header(b"Expect: 100-continue, wonders"))

    def test_a_request_may_come_a_byte_at_a_time(self) -> None:
        client = self.connect()
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in (b"\r\n" + with_header(b"Content-Length: 2", b"POST") + b"ab"
                     + CHUNKED + chunk(b"abc", b";x=y") + b"0\r\nSum: 1\r\n\r\n" + CLOSE):
            client.sendall(bytes([byte]))
            time.sleep(0.001)
        self.assertEqual(statuses(read_until(client)), [200] * 3)

    def test_a_request_that_is_cut_short_is_not_answered(self) -> None:
        for part in (GET[:-1], with_header(b"Content-Length: 2") + b"a", CHUNKED + b"0\r\n"):
            client = self.connect()
            client.sendall(GET + part)
            client.shutdown(socket.SHUT_WR)
            self.assertEqual(statuses(read_until(client)), [200])

    def test_a_library_client_is_understood(self) -> None:
        client = http.client.HTTPConnection(HOST, self.port, TIMEOUT_SECONDS)
        self.addCleanup(client.close)
        for method, body, content in [("GET", None, GREETING), ("HEAD", None, b""),
                                      ("POST", iter([b"in ", b"chunks"]), GREETING),
                                      ("OPTIONS", None, b""), ("PUT", b"whole", GREETING)]:
            client.request(method, "/", body)
            response = client.getresponse()
            self.assertEqual((response.status, response.read()), (200, content))

    def test_every_response_has_the_date_of_its_own_second(self) -> None:
        for request in (CLOSE, b"rubbish\r\n"):
            time.sleep(1.01 - time.time() % 1)
            before, response = int(time.time()), self.exchange(request).decode()
            right = [[formatdate(t, usegmt=True)] for t in range(before, int(time.time()) + 1)]
            self.assertIn(re.findall(r"\r\nDate: (.*)\r\n", response), right)

    def test_request_lines(self) -> None:
        self.assert_answered(200, b"\r\n\n" + GET, b"GET / HTTP/1.1\nHost: test\n\n")
        self.assert_answered(200, *map(with_line, [
            b"GET /a%2Fb;c=d/?e[]=f|g&h=/? HTTP/1.1", b"GET / HTTP/1.9", b"OPTIONS * HTTP/1.1",
            b"GET http://other HTTP/1.1", b"GET HTTP://[::1]:80/a?b HTTP/1.1",
            b"GET http://other?a/b HTTP/1.1", b"GET /" + b"x" * 8000 + b" HTTP/1.1"]))
        self.assert_refused(400, *map(with_line, [
            b"rubbish", b"GET /", b"GET  HTTP/1.1", b"GET  / HTTP/1.1", b" GET / HTTP/1.1",
            b"GET / HTTP/1.1 ", b"GET\t/\tHTTP/1.1", b"G(T / HTTP/1.1", b"GET / HTTP/1.1\r",
            b"\rGET / HTTP/1.1", b"GET / http/1.1", b"GET / HTTP/1", b"GET / HTTP/1.10",
            b"GET / HTTP/x.y", b"GET / HTTP/1.1" + b"1" * 20_000, b"\0" * 20_000]))
        self.assert_refused(400, *(with_line(b"GET %s HTTP/1.1" % target) for target in [
            b"*", b"a", b"test:80", b"/\0", b"/\x7f", b"/\xc3\xa9", b"/a#b", b"/%", b"/%4g",
            b"://a/", b"http:/a", b"http:///", b"http://:80/", b"http://user@test/",
            b"http://test/#"]))
        self.assert_refused(421, with_line(b"GET https://test/ HTTP/1.1"))
        self.assert_refused(505, with_line(b"GET / HTTP/2.0"), with_line(b"GET / HTTP/0.9"))

    def test_the_part_that_is_too_long_decides_the_status(self) -> None:
        self.assert_refused(414, *(with_line(b"GET /" + b"x" * length + b" HTTP/1.1")
                                   for length in (16_369, 16_375, 100_000)))
        self.assert_refused(501, with_line(b"X" * 20_000 + b" / HTTP/1.1"))
        self.assert_refused(431, with_header(b"Cookie: " + b"x" * 20_000), b"\r\n" * 10_000,
                            with_header(b"A: b\r\n" * 3000 + b"A: b"),
                            CHUNKED + b"0\r\n" + b"A: b\r\n" * 3000 + b"\r\n")
        self.assert_refused(413, with_header(b"Content-Length: 1048577") + b"x" * 100_000,
                            with_header(b"Content-Length: 9223372036854775809"),
                            CHUNKED + b"10000000000000001\r\nx\r\n" + LAST_CHUNK,
                            CHUNKED + chunk(b"x" * MEBIBYTE) + chunk(b"x") + LAST_CHUNK,
                            CHUNKED + chunk(b"x", b";" + b"x" * 20_000) + LAST_CHUNK,
                            CHUNKED + chunk(b"x", b";" + b"x" * 10_000) * 110 + LAST_CHUNK,
                            CHUNKED + chunk(b"x" * MEBIBYTE) + b"ffffff;no-room\r\n")
        self.assert_answered(200, with_line(b"GET /" + b"x" * 16_368 + b" HTTP/1.1"),
                             with_header(b"Content-Length: 1048576") + b"x" * MEBIBYTE,
                             CHUNKED + chunk(b"x" * 1024) * 1024 + LAST_CHUNK)

    def test_methods(self) -> None:
        self.assert_answered(405, with_header(b"Content-Length: 2", b"PATCH") + b"ab",
                             with_line(b"DELETE / HTTP/1.1"), with_line(b"TRACE / HTTP/1.1"))
        self.assert_answered(501, with_line(b"BREW / HTTP/1.1"), with_line(b"get / HTTP/1.1"))
        self.assert_refused(501, with_line(b"CONNECT test:80 HTTP/1.1"))
        for method in (b"OPTIONS", b"DELETE"):
            self.assertIn(b"\r\nAllow: GET, HEAD, OPTIONS, POST, PUT\r\n",
                          self.exchange(with_header(b"Connection: close", method)))

    def test_hosts(self) -> None:
        self.assert_answered(200, *map(with_host, [
            b"", b"a.b-c_d%41:80", b"test:", b"\t1.2.3.4 ", b"[::]", b"[1::F]:80",
            b"[1:2:3:4:5:6:7:8]", b"[1:2:3:4:5:6:0.0.0.255]", b"[::ffff:1.2.3.4]"]))
        self.assert_refused(400, *map(with_host, [
            b"a b", b"a/b", b"user@test", b"test:x", b"test:1:2", b"%", b"\xc3\xa9", b"::1",
            b"[::1", b"[::1]x", b"[]", b"[1:2]", b"[1::2::3]", b"[:::]", b"[::12345]",
            b"[1.2.3.4::]", b"[::1.2.3.256]", b"[::1.2.3.04]", b"[1:2:3:4::5:6:7:8]",
            b"test\r\nhost: test"]))
        self.assert_refused(400, b"GET / HTTP/1.1\r\n\r\n", b"GET http://test/ HTTP/1.1\r\n\r\n",
                            b"GET / HTTP/1.0\r\nHost: a\r\nHost: b\r\n\r\n")

    def test_fields(self) -> None:
        self.assert_answered(200, *map(with_header, [b"A:", b"A:b", b"!#~: \tb\t:\x80\xff "]))
        self.assert_refused(400, with_line(b"GET / HTTP/1.1\r\n A: b"), *map(with_header, [
            b"no colon", b": b", b"A : b", b"A\t: b", b"A\0: b", b"\xe9: b", b"A: b\r\n c: d",
            b"A: b\r\n\t", b"A: b\r", b"\rA: b",
            *(b"A: b%cc" % byte for byte in [*range(32), 127] if byte not in b"\t\n")]))

    def test_framing(self) -> None:
        self.assert_answered(200, with_header(b"Content-Length: 002") + b"ab",
                             with_header(b"Content-Length: 2, 2\r\nContent-Length: 2") + b"ab",
                             with_header(b"Transfer-Encoding: , Chunked") + LAST_CHUNK)
        self.assert_refused(400, *(with_header(b"Content-Length:" + value) for value in [
            b"", b"-1", b"+1", b"0x1", b"1 1", b"1,", b"1, 2", b"1\r\nContent-Length: 2",
            b"0\r\nTransfer-Encoding: chunked"]))
        self.assert_refused(400, *(CHUNKED.replace(b"chunked", value) + LAST_CHUNK for value in [
            b"", b"gzip", b"chunked, gzip", b"chunked, chunked", b"chunked\r\nContent-Length: 5",
            b"chunked\r\nTransfer-Encoding: identity"]))
        self.assert_refused(400, CHUNKED.replace(b"1.1", b"1.0") + LAST_CHUNK)
        self.assert_refused(501, with_header(b"Transfer-Encoding: gzip, chunked") + LAST_CHUNK)

    def test_chunks(self) -> None:
        self.assert_answered(200, *(CHUNKED + body for body in [
            LAST_CHUNK, chunk(GET) * 3 + LAST_CHUNK, b"00A\r\n0123456789\r\n000;a\r\n\r\n",
            chunk(b"x", b' ; a ;b = c;d="e;\\"\xff"') + LAST_CHUNK,
            b"0\r\nConnection: close\r\nContent-Length: 5\r\n\r\n"]))
        self.assert_refused(400, *(CHUNKED + start + LAST_CHUNK for start in [
            b"\r\n", b"x\r\n", b"-1\r\n", b"0x1\r\nx\r\n", b" 1\r\nx\r\n", b"1\nx\r\n", b"1\r\nx\n",
            b"1\r\nxy\r\n", b"1\r\nx", b"0\r\nA : b\r\n", b"0\r\nA: \0\r\n", b"0\r\n\n",
            *(chunk(b"x", extensions) for extensions in [
                b" ", b";", b";a=", b";a b", b';a="b', b';a="b\\"', b';a="\r"', b";a\nb"])]))

    def test_preconditions(self) -> None:
        self.assert_answered(200, with_header(b"If-Match: *"), with_header(b'If-None-Match: "a"'))
        self.assert_answered(304, with_header(b"If-None-Match: *"))
        self.assert_answered(412, with_header(b'If-Match: "a"'),
                             with_header(b"If-None-Match: *", b"PUT"))

    def test_a_port_in_use_is_reported(self) -> None:
        second = subprocess.run(self.command(str(self.port)), capture_output=True, text=True,
                                timeout=TIMEOUT_SECONDS)
        self.assertEqual(second.returncode, 2)
        self.assertIn(f"cannot listen on '{HOST}:{self.port}': Address already", second.stderr)


class Dates(unittest.TestCase):
    def test_they_agree_with_the_calendar(self) -> None:
        """From 1970 to beyond 2100, which is no leap year, with no day left out."""
        count, step = 50_000, 86_399
        with tempfile.NamedTemporaryFile("w", suffix=".he") as program:
            print(f'import HttpDate\nimport List\nlet _ = List.iter (fn i => '
                  f'printStr (HttpDate.format (i * {step}) ++ "\\n")) (range {count})',
                  file=program, flush=True)
            dates = subprocess.check_output(
                [BUILD / "hvm", "run", "-I", ROOT / "examples", program.name], text=True)
        for i, date in zip(range(count), dates.splitlines(), strict=True):
            self.assertEqual(date, formatdate(i * step, usegmt=True))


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
