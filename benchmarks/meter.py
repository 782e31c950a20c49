"""Runs a command, and prints its seconds and peak bytes.

Linux counts the memory of the process that starts a command toward that command's peak, so a
benchmark that holds data starts its commands through this small one.
"""

import os
import subprocess
import sys
import time

if __name__ == "__main__":
    start = time.perf_counter()
    process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(sys.argv[1:])}")
    print(time.perf_counter() - start, usage.ru_maxrss * 1024)
