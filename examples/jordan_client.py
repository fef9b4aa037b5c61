"""Evaluate the Jordan network through the client: python examples/jordan_client.py [URL]"""

import json
import sys
from pathlib import Path

from trunkwise_client import Client

network = json.loads(Path(__file__).with_name("jordan.json").read_text())["network"]

with Client(*sys.argv[1:2]) as client:
    reply = client.network_lost_traffic(network=network)

print(f"Lost: {reply.lost_erlangs:.3f} E of {reply.offered_erlangs:.1f} E ({reply.accuracy.kind})")
for link in sorted(reply.links, key=lambda link: -link.risk_erlangs)[:3]:
    print(f"Failures of {' - '.join(link.ends)} cost {link.risk_erlangs:.3f} E")
