import contextlib
import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from tests import samples, serving
from tests.api.test_routes import GROUP, JSON, problem
from tests.serving import until

SIMULATE = "/v1/trunk-group/simulate"
LONG = samples.example("trunk_group_simulate") | {"attempts": 2_000_000}
SHORT = LONG | {"attempts": 1000}


@contextlib.contextmanager
def held(server, fields=LONG, *, declared=None):
    """A request whose caller waits until the block ends, and then hangs up."""
    body = json.dumps(fields).encode()
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        head = f"POST {SIMULATE} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        connection.sendall(f"{head}Content-Length: {declared or len(body)}\r\n\r\n".encode() + body)
        yield connection


def at_work(server, count):
    """Wait until so many pool processes run a job, and return them."""

    def running():
        found = [pid for pid in server.pool_processes() if serving.process_field(pid, "stat").startswith("R")]
        return len(found) == count == server.metric("pool_busy") and found

    return until(running)


def test_a_full_pool_refuses_heavy_jobs_answers_light_ones_and_is_freed_by_hanging_up():
    with serving.trunkwise(workers=1, pool_size=1, queue_size=1) as server:
        with held(server), held(server):
            (worker,) = at_work(server, 1)
            os.kill(worker, signal.SIGSTOP)  # so the job cannot end by itself
            until(lambda: server.metric("queue_length") == 1)
            for refused in (
                server.http.post(SIMULATE, json=SHORT),
                server.http.post("/v1/erlang-b", content=b" " * 9000, headers=JSON),
            ):
                problem(refused, 503, "overloaded")
                assert refused.headers["retry-after"] == "1"
            assert (
                server.http.post("/v1/erlang-b", json=GROUP).status_code
                == server.http.get("/healthz").status_code
                == 200
            )
        until(lambda: not serving.alive(worker) and server.metric("pool_busy") + server.metric("queue_length") == 0)
        assert server.http.post(SIMULATE, json=SHORT).status_code == 200
        assert server.metric("requests_total", status="499") == 2


def test_a_job_is_killed_at_its_deadline():
    with serving.trunkwise(pool_size=1, deadline_seconds=2) as server, ThreadPoolExecutor() as threads:
        assert "deadline_seconds" in problem(server.http.post(SIMULATE, json=LONG), 422, "limit_exceeded")["detail"]
        reply = threads.submit(server.http.post, SIMULATE, json=LONG | {"attempts": 700_000})
        (worker,) = at_work(server, 1)
        os.kill(worker, signal.SIGSTOP)
        problem(reply.result(), 504, "deadline_exceeded")
        assert not serving.alive(worker)
        assert server.http.post(SIMULATE, json=SHORT).status_code == 200


def test_a_killed_process_costs_only_its_own_request():
    with serving.trunkwise(workers=1, pool_size=2) as server, ThreadPoolExecutor() as threads:
        replies = [threads.submit(server.http.post, SIMULATE, json=LONG | {"attempts": 500_000}) for _ in range(2)]
        os.kill(at_work(server, 2)[0], signal.SIGKILL)
        assert sorted(reply.result().status_code for reply in replies) == [200, 503]
        for idle in server.pool_processes():
            os.kill(idle, signal.SIGKILL)
        assert [server.http.post(SIMULATE, json=SHORT).status_code for _ in range(3)] == [200] * 3
        assert server.metric("pool_failures_total") >= 1


def test_a_job_past_the_memory_cap_is_refused_and_the_next_is_answered():
    with serving.trunkwise(pool_size=1, max_job_memory_bytes=2**28) as server:
        mesh = {"network": samples.national_network(190, 0), "method": {"kind": "enumerate", "max_failures": 0}}
        refusal = problem(server.http.post("/v1/network/lost-traffic", json=mesh), 422, "limit_exceeded")
        assert "max_job_memory_bytes" in refusal["detail"]
        assert server.http.post(SIMULATE, json=SHORT).status_code == 200


def test_large_and_stalled_bodies():
    with serving.trunkwise(max_body_bytes=50_000, body_timeout_seconds=0.3, max_trunks=100) as server:
        assert server.http.get("/v1/limits").json()["max_body_bytes"] == 50_000
        assert "max_trunks of 100" in server.http.post("/v1/erlang-b", json=GROUP | {"trunks": 101}).json()["detail"]
        for content in (b" " * 50_001, iter([b" " * 10_000] * 6)):
            problem(server.http.post("/v1/erlang-b", content=content, headers=JSON), 413, "limit_exceeded")
        for declared, status in ((10**12, b"413"), (20_000, b"400")):
            with held(server, declared=declared) as connection:
                assert connection.recv(100).split()[1] == status
        assert server.metric("queue_length") == 0


def test_a_refusal_that_leaves_the_body_unread_says_that_it_closes_the_connection(server):
    with held(server, declared=10**12) as connection:
        assert b"connection: close" in connection.recv(1000)
    assert server.http.post("/v1/nowhere", content=b" " * 300_000).headers["connection"] == "close"
    assert "connection" not in server.http.post("/v1/erlang-b", json={}).headers


def test_a_caller_that_sends_its_whole_body_before_it_reads_sees_the_refusal(server):
    with contextlib.closing(HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request("POST", "/v1/erlang-b", b" " * 5_000_000, {"Content-Type": "text/plain"})
        assert connection.getresponse().status == 415


def test_sigterm_fails_readyz_finishes_the_work_and_leaves_no_process():
    with serving.trunkwise(drain_seconds=1.5) as server, ThreadPoolExecutor() as threads:
        reply = threads.submit(server.http.post, SIMULATE, json=LONG | {"attempts": 400_000})
        (worker,) = at_work(server, 1)
        os.kill(worker, signal.SIGSTOP)
        processes = serving.descendants(server.process.pid)
        server.process.terminate()
        until(lambda: server.http.get("/readyz").status_code == 503)
        until(lambda: "Shutting down" in server.log())
        os.kill(worker, signal.SIGCONT)
        assert reply.result().status_code == 200
        assert server.process.wait(60) == 0
        assert not [pid for pid in processes if serving.alive(pid)]
        assert {line["level"] for line in server.log_lines() if "request_id" not in line} == {"info"}


@pytest.mark.parametrize("victim", ["main", "worker"])
def test_a_killed_server_process_leaves_no_job_running(victim):
    with serving.trunkwise(workers=1) as server:
        with held(server):
            at_work(server, 1)
            processes = serving.descendants(server.process.pid)
            os.kill(server.process.pid if victim == "main" else processes[0], signal.SIGKILL)
        until(lambda: not any(map(serving.alive, processes)))
        if victim == "worker":
            until(server._answers)
            assert server.metric("pool_busy") == 0
