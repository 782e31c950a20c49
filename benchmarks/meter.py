"""Runs a command, and prints its seconds and peak bytes: python meter.py [--remove DIR] COMMAND

Linux counts the memory of the process that starts a command toward that command's peak, so a
benchmark that holds data starts its commands through this small one.
"""

import os
import shutil
import subprocess
import sys
import time

if __name__ == "__main__":
    if sys.argv[1] == "--remove":
        shutil.rmtree(sys.argv[2], ignore_errors=True)
        del sys.argv[1:3]
    start = time.perf_counter()
    process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(sys.argv[1:])}")
    print(time.perf_counter() - start, usage.ru_maxrss * 1024)
