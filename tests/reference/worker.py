"""Answers JSON lines of the form {"name": "module.function", "args": [...]} with the modules of this folder."""

import importlib
import json
import os
import sys
import traceback

# Replies keep the real standard output to themselves: whatever a library prints goes to standard error.
replies = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)

for line in sys.stdin:
    request = json.loads(line)
    module, function = request["name"].rsplit(".", 1)
    try:
        value = getattr(importlib.import_module(module), function)(*request["args"])
        reply = json.dumps({"value": value}, default=str, allow_nan=False)
    except Exception as error:
        reply = json.dumps({"type": type(error).__name__, "error": traceback.format_exc()})
    print(reply, file=replies, flush=True)
