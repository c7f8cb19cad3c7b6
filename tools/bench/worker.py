"""Runs rounds of actions.py for the driver: a line of JSON comes in for each step, and one goes out."""

import contextlib
import gc
import json
import sys
import time
import types
import zlib

import actions


class Steps:
    def prepare(self, task):
        self.opened = contextlib.ExitStack()
        action = getattr(actions, task["action"].replace("import", "import_"))
        self.round = action(types.SimpleNamespace(**task), self.open)

    def open(self, root, **options):
        from lsst.daf.butler import Butler

        return self.opened.enter_context(Butler.from_config(root, **options))

    def work(self, _):
        start, cpu = time.perf_counter(), time.process_time()
        self.result = self.round.work()
        return {"seconds": time.perf_counter() - start, "cpuSeconds": time.process_time() - cpu}

    def answer(self, _):
        rows = checksum = 0
        for line in self.round.lines(self.result):
            rows, checksum = rows + 1, (checksum + zlib.crc32(line.encode())) % 2**32
        return {"rows": rows, "checksum": checksum}

    def finish(self, _):
        self.round = self.result = None
        self.opened.close()
        gc.collect()


steps = Steps()
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(getattr(steps, request["step"])(request.get("task"))), flush=True)
