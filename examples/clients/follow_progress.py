"""crewflow optimize PLAN --progress jsonl | python follow_progress.py

Prints each new best cost as it is found. It needs nothing but the standard library.
"""

import json
import sys

best = None
for line in sys.stdin.buffer:
    event = json.loads(line)
    if "result" in event:
        print(f"{event['result']['schedule']['cost']['total']:.2f}")
        break
    if best != (best := event["progress"].get("bestCost")):
        print(f"best so far {best:,.2f}", flush=True)
else:
    sys.exit("the stream ended without a result")
