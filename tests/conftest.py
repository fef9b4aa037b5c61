import os

import pytest
from hypothesis import HealthCheck, settings

from tests import serving

# Tests run side by side, and the service gives each job one thread too.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server():
    """A real server with the default settings."""
    with serving.trunkwise() as running:
        yield running
