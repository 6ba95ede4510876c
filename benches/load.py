#!/usr/bin/env python3
"""Times `why` on a server with 2 GB of memory, while heavy queries are sent and abandoned.

usage: benches/load.py ONTOTRACE STORE HISTORY TERM

It needs Linux, for `prlimit`. The same requests are timed first on the idle server. The exit code
is 1 if the server dies, or if `why` fails.
"""

import http.client
import socket
import subprocess
import sys
import threading
import time
from urllib.parse import quote

QUERIES = 200
REQUESTS = 2000
MEMORY = 2 << 30


def heavy_queries() -> list[str]:
    """One that fills memory, one that never ends, and one that is slow to parse."""
    binds = " ".join(f"BIND(CONCAT(?v{n},?v{n},?v{n},?v{n}) AS ?v{n + 1})" for n in range(16))
    return [
        f"SELECT ?v16 {{ BIND('0123456789abcdef' AS ?v0) {binds} }}",
        "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }",
        f"ASK {{ FILTER({'REPLACE(!' * 14} ?x ?y {')' * 14}) }}",
    ]


def flood(port: int) -> None:
    """Sends the queries 40 at a time, and leaves each batch after two seconds."""
    queries = heavy_queries()
    for first in range(0, QUERIES, 40):
        clients = []
        for number in range(first, first + 40):
            query = quote(queries[(number + first) % len(queries)])
            client = socket.create_connection(("127.0.0.1", port))
            client.sendall(f"GET /sparql?query={query} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            clients.append(client)
        time.sleep(2)
        for client in clients:
            client.close()


def timings(port: int, path: str, meanwhile: threading.Thread | None) -> str:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    seconds: list[float] = []
    while len(seconds) < REQUESTS or (meanwhile and meanwhile.is_alive()):
        start = time.perf_counter()
        connection.request("GET", path)
        response = connection.getresponse()
        response.read()
        if response.status != 200:
            sys.exit(f"why answered {response.status}")
        seconds.append(time.perf_counter() - start)
    seconds.sort()
    median, p99 = (1000 * seconds[int(len(seconds) * share)] for share in (0.5, 0.99))
    return f"median {median:.1f} ms, p99 {p99:.1f} ms, slowest {1000 * seconds[-1]:.0f} ms"


def main() -> int:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    binary, store, history, term = sys.argv[1:]
    command = ["prlimit", f"--as={MEMORY}", binary, "serve", "--store", store]
    server = subprocess.Popen([*command, "--bind", "127.0.0.1:0"], stderr=subprocess.PIPE, text=True)
    try:
        assert server.stderr
        port = int(next(line for line in server.stderr if "Listening" in line).rsplit(":")[-1])
        path = f"/api/v1/histories/{quote(history)}/why?resource={quote(term)}"
        print("idle:", timings(port, path, None))
        flooding = threading.Thread(target=flood, args=(port,))
        flooding.start()
        print(f"with {QUERIES} abandoned queries:", timings(port, path, flooding))
        return int(server.poll() is not None)
    finally:
        server.terminate()
        server.wait()


if __name__ == "__main__":
    sys.exit(main())
