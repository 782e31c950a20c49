"""Speed and memory beside other programs, in one run. Linux only: make benchmark"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from contenders import REPEATS, ROUTERS

HERE = Path(__file__).parent
SMALL_SIDE = 100


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    peak_bytes: int


def python(*arguments: object) -> list[str]:
    return [sys.executable, *map(str, arguments)]


def cost_of(command: list[str], repeats: int = REPEATS) -> Cost:
    """The quickest of a few runs of a whole process."""
    costs = []
    for _ in range(repeats):
        seconds, peak = subprocess.check_output(python(HERE / "meter.py", *command)).split()
        costs.append(Cost(float(seconds), int(peak)))
    return min(costs)


def site(parent: Path, side: int, roughness: float) -> Path:
    folder = Path(tempfile.mkdtemp(dir=parent))
    subprocess.run(python(HERE / "terrain.py", folder, side, roughness), check=True)
    return folder


def delineate(folder: Path) -> Cost:
    inputs = ("--dem", folder / "dem.tif", "--outlets", folder / "outlets.shp")
    return cost_of(python("-m", "hydrogeo", "delineate", *inputs, "-o", folder / "out"))


def report_routing(folder: Path) -> None:
    print("Routing and accumulation")
    ours = None
    for name in ROUTERS:
        output = subprocess.check_output(python(HERE / "contenders.py", name, folder))
        seconds = float(output.split()[-1])
        ours = ours or seconds
        print(f"  {name:<12}{seconds:6.2f} s {seconds / ours:6.1f} x hydrogeo")


def report_delineation(folder: Path, small: Path, cells: int) -> None:
    print("100 outlets, whole process")
    ours, idle = delineate(folder), delineate(small)
    theirs = cost_of(python(HERE / "contenders.py", "watersheds", folder))
    for name, cost in (("hydrogeo", ours), ("whitebox", theirs)):
        ratio, memory = cost.seconds / theirs.seconds, cost.peak_bytes
        print(
            f"  {name:<12}{cost.seconds:6.2f} s {ratio:6.2f} x whitebox, peak {memory / 1e6:.0f} MB"
        )
    print(
        f"  hydrogeo takes {(ours.peak_bytes - idle.peak_bytes) / cells:.1f} bytes a cell beyond "
        f"its {idle.peak_bytes / 1e6:.0f} MB on a tiny DEM; {ours.peak_bytes / cells:.1f} in all"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=4000, help="cells along the DEM's side")
    parser.add_argument("--roughness", type=float, default=3.2, help="lower is rougher")
    options = parser.parse_args()
    print(f"{options.side**2:,} cells, {len(os.sched_getaffinity(0))} cores, best of {REPEATS}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, small = (
            site(Path(scratch), side, options.roughness) for side in (options.side, SMALL_SIDE)
        )
        report_routing(folder)
        report_delineation(folder, small, options.side**2)
        study = HERE.parent / "sample_data" / "study.toml"
        sample = cost_of(
            python("-m", "hydrogeo", "run", study, "--no-report", "-o", folder / "sample")
        )
        print(f"The sample, whole process: {sample.seconds:.1f} s")


if __name__ == "__main__":
    main()
