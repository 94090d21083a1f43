"""Talks to the plain instrument through PyVISA. Arguments: the VISA library, then the resource."""
import hashlib
import json
import sys

import pyvisa


def converse(manager, resource):
    instrument = manager.open_resource(resource, timeout=60000, read_termination="\n", write_termination="\n")
    identity = instrument.query("*IDN?")
    block = instrument.query_binary_values("DATA? 100000,5", datatype="B", container=bytes)
    instrument.write_binary_values("SET ", list(range(256)), datatype="B")
    result = {"identity": identity, "sha256": hashlib.sha256(block).hexdigest(), "echo": instrument.query("ECHO? 1.5")}
    if resource.endswith("INSTR"):
        instrument.timeout = 50
        try:
            instrument.query("NONSENSE?")
        except pyvisa.VisaIOError as error:
            result["silence"] = error.abbreviation
        instrument.timeout = 60000
        instrument.clear()
        instrument.query("*IDN?")
    instrument.close()
    return result


print(json.dumps(converse(pyvisa.ResourceManager(sys.argv[1]), sys.argv[2])))
