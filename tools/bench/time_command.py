"""Runs a command, and adds a line of JSON with its time and peak memory to what it prints.

A child's peak memory starts at its parent's on Linux, so the parent has to be as small as this one.
"""

import os
import sys
import time

start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
print(f'{{"seconds": {seconds}, "cpuSeconds": {cpu}, "peakBytes": {usage.ru_maxrss * 1024}}}')
sys.exit(os.waitstatus_to_exitcode(status))
