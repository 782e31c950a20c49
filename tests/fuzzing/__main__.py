"""A coverage-guided search: pip install atheris, then python -m tests.fuzzing SECONDS FOLDER

Each new kind of failure leaves its input in FOLDER. Once mended, move it to tests/fuzzing/found.
"""

import logging
import sys
import tempfile
import time
import traceback
import zlib
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hydrogeo"]):
    from tests.fuzzing.targets import ODD, TARGETS, feed

SLOW_S = 5
NAMES, SCRATCH, FOUND = list(TARGETS), Path(tempfile.mkdtemp()), Path(sys.argv[2])


def try_one(data):
    name, start, place = NAMES[data[0] % len(NAMES) if data else 0], time.monotonic(), ""
    try:
        feed(name, data[1:], SCRATCH)
    except Exception as error:
        ours = [one for one in traceback.extract_tb(error.__traceback__) if "hydrogeo" in one[0]]
        place = f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}"
    place = place or "slow" * (time.monotonic() - start > SLOW_S)
    if place and not (file := FOUND / f"{name}-{zlib.crc32(place.encode()):08x}").exists():
        print(file.name, place, flush=True)
        file.write_bytes(data[1:])


logging.disable()
(SCRATCH / "corpus").mkdir()
FOUND.mkdir(exist_ok=True)
for number, (text, _) in enumerate(TARGETS.values()):
    (SCRATCH / "corpus" / str(number)).write_bytes(bytes([number]) + text.encode())
words = ["".join(f"\\x{byte:02x}" for byte in word.encode()) for word in ODD if word]
(SCRATCH / "words").write_text("".join(f'"{word}"\n' for word in words))
limits = [
    f"-dict={SCRATCH / 'words'}",
    f"-max_total_time={sys.argv[1]}",
    "-timeout=120",
    "-max_len=4096",
    "-rss_limit_mb=3000",
]
atheris.Setup(
    [sys.argv[0], str(SCRATCH / "corpus"), f"-artifact_prefix={FOUND}/", *limits], try_one
)
atheris.Fuzz()
