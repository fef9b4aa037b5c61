"""The container's health check: exits with 0 if the service on this machine answers `/healthz`."""

import os
import sys
from http.client import HTTPConnection

from trunkwise.api.settings import read_settings

if __name__ == "__main__":
    settings = read_settings(os.environ)
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    connection = HTTPConnection(host, settings.port, timeout=4)
    try:
        connection.request("GET", "/healthz")
        sys.exit(connection.getresponse().status != 200)
    except OSError as error:
        sys.exit(f"No answer from {host}:{settings.port}: {error}")
