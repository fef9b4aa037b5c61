"""`make bench`: prints the tables of docs/performance.md. ARGS picks some of: peers http models approximation."""

import importlib
import os
import platform
import sys

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1"))  # one core each, peers too

print(f"Python {platform.python_version()}, {os.cpu_count()} processors, {platform.machine()}")
for section in sys.argv[1:] or ("peers", "http", "models", "approximation"):
    importlib.import_module(f"tests.benchmarks.{section}").main()
