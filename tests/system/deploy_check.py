"""`make deploy-check`: the manifests against Kubernetes's schemas, and the rules and dashboard against Prometheus."""

import json
import math
import tempfile
from pathlib import Path

import yaml

from tests import samples, serving
from tests.system.tools import environment_with, need, passed, run

DEPLOY = serving.ROOT / "services/deploy"


def answered(prometheus, server, query):
    server.http.post("/v1/erlang-b", json=samples.example("erlang_b"))
    server.http.post("/v1/markov/switch", json=samples.example("markov_switch"))
    found = prometheus.http.get("/api/v1/query", params={"query": query}).raise_for_status().json()["data"]["result"]
    return any(math.isfinite(float(series["value"][1])) for series in found)


def check_queries(folder):
    with serving.trunkwise(workers=2) as server:
        job = {"job_name": "trunkwise", "static_configs": [{"targets": [f"127.0.0.1:{server.port}"]}]}
        config = {
            "global": {"scrape_interval": "1s"},
            "scrape_configs": [job],
            "rule_files": [str(DEPLOY / "alerts.yaml")],
        }
        (folder / "prometheus.yaml").write_text(yaml.safe_dump(config))
        port = serving.free_port()
        flags = [
            f"--config.file={folder}/prometheus.yaml",
            f"--storage.tsdb.path={folder}/data",
            f"--web.listen-address=127.0.0.1:{port}",
        ]
        with serving.Server(["prometheus", *flags], port, ready="/-/ready") as prometheus:
            for panel in json.loads((DEPLOY / "grafana-dashboard.json").read_text())["panels"]:
                query = panel["targets"][0]["expr"].replace("$__rate_interval", "10s")
                serving.until(lambda query=query: answered(prometheus, server, query))
                passed(f"Prometheus answers the panel: {panel['title']}")
            for rule in yaml.safe_load((DEPLOY / "alerts.yaml").read_text())["groups"][0]["rules"]:
                watched = rule["expr"].rpartition(" > ")[0] or rule["expr"].removeprefix("absent")
                serving.until(lambda query=watched: answered(prometheus, server, query))
                passed(f"Prometheus has the series that {rule['alert']} watches")
        run("promtool", "check", "metrics", input=server.http.get("/metrics").text)
        passed("promtool check metrics")


if __name__ == "__main__":
    need("prometheus", "promtool")
    run("promtool", "check", "rules", DEPLOY / "alerts.yaml")
    run("promtool", "test", "rules", Path(__file__).with_name("alerts_test.yaml"))
    passed("promtool checks the rules, and each fires on its fault only")
    with tempfile.TemporaryDirectory() as name:
        programs = environment_with(Path(name, "validator"), "kubernetes-validate")
        report = run(programs / "kubernetes-validate", "--strict", DEPLOY / "kubernetes.yaml")
        assert report.count("passed") == 3, report
        passed("the three manifests fit Kubernetes's schemas")
        check_queries(Path(name))
