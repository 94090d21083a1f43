"""PyVISA-py's side of the transfer benchmark. Arguments: resource, points, rounds. Prints JSON."""
import json
import statistics
import sys
import time

import numpy as np
import pyvisa

resource, points, rounds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
query = f"CURVE? {points}"
scope = pyvisa.ResourceManager("@py").open_resource(resource, timeout=60000, write_termination="\n")


def usual():
    return scope.query_binary_values(query, datatype="h", container=np.array)


def tuned():
    scope.write(query)
    return np.frombuffer(scope.read_bytes(11 + 2 * points + 1, chunk_size=1 << 20), "<i2", points, 11)


def measure(read_codes):
    times_s = []
    for _ in range(rounds + 1):
        start_s = time.perf_counter()
        volts = read_codes() * 2.0**-14 + 0.25
        times_s.append(time.perf_counter() - start_s)
    return {"timeS": statistics.median(times_s[1:]), "sumV": float(volts.sum())}


# A socket has no end mark, so the usual call needs the line feed. The tuned one counts bytes instead.
scope.read_termination = "\n" if resource.endswith("SOCKET") else None
results = {"usual": measure(usual)}
scope.read_termination = None
results["tuned"] = measure(tuned)
scope.close()
print(json.dumps(results))
