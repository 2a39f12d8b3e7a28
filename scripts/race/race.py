"""Times bin/beamstudio beside CVXOPT and OpenBLAS. Run it from the top folder: race.py peer|panels|growth|kernels."""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

PROGRAM, HERE, EXAMPLES = "bin/beamstudio", Path(__file__).parent, Path("assets/examples")
RACE = [
    EXAMPLES / "narrowest-beam-random.toml", EXAMPLES / "planar-flat-top.toml", EXAMPLES / "planar-diamond-null.toml",
    HERE / "line-256.toml", HERE / "random-128.toml", EXAMPLES / "planar-steered.toml",
]
ORDERS = 256, 512, 1024, 2048


def solve(path, runs=5, statuses=("optimal",)):
    """Returns the result, the median time and the peak memory in MB. A process of its own measures the memory."""
    measure = "import resource,subprocess,sys; subprocess.run(sys.argv[1:]); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    results = []
    for _ in range(runs):
        output = subprocess.run([sys.executable, "-c", measure, PROGRAM, "solve", "--json", path], capture_output=True, text=True).stdout
        text, _, kilobytes = output.strip().rpartition("\n")
        results.append(json.loads(text))
    if results[0]["status"] not in statuses:
        sys.exit(f"{path} ends {results[0]['status']}")
    return results[0], statistics.median(r["solve_seconds"] for r in results), int(kilobytes) / 1024


def peer():
    # OpenBLAS may not know a new processor, so it is told the widest instructions that there are.
    flags = Path("/proc/cpuinfo").read_text().split()
    if "avx2" in flags:
        os.environ["OPENBLAS_CORETYPE"] = "SkylakeX" if "avx512f" in flags else "Haswell"
    from peer import Peer

    ratios = []
    for path in RACE:
        layout = json.loads(subprocess.check_output([PROGRAM, "layout", "--json", path]))
        rival = Peer(tomllib.loads(path.read_text()), layout["positions"])
        objective, (result, seconds, _) = rival.run(), solve(path)
        if abs(objective - result["objective"]) > 0.02:
            sys.exit(f"{path}: CVXOPT reaches {objective}, and Beam Studio {result['objective']}")
        ratios.append(rival.seconds / seconds)
        print(f"{path.stem:24} CVXOPT {rival.seconds:6.2f} s   Beam Studio {seconds:6.3f} s   {ratios[-1]:4.0f} times", flush=True)
    print(f"least {min(ratios):.0f} times, geometric mean {statistics.geometric_mean(ratios):.0f} times")
    for name in "planar-32", "planar-64":
        _, seconds, megabytes = solve(HERE / f"{name}.toml", 3)
        print(f"{name:24} {seconds:6.2f} s, {seconds / rival.seconds:.2f} of CVXOPT's time on 16 x 16, {megabytes:.0f} MB", flush=True)


def openblas():
    """Prints the mean GFLOP/s of dsyrk and dpotrf, on the shapes that the Go benchmarks use."""
    import numpy as np
    from scipy.linalg import blas, lapack

    def rate(operations, run):
        run()
        start, count = time.perf_counter(), 0
        while time.perf_counter() - start < 1:
            run()
            count += 1
        return operations * count / (time.perf_counter() - start) / 1e9

    rates = {}
    for n in ORDERS:
        a, c = np.random.default_rng(1).normal(size=(4 * n, n)).T, np.zeros((n, n), order="F")
        definite = np.asfortranarray(a @ a.T)
        rates[f"RankK {n}"] = rate(4 * n**3, lambda: blas.dsyrk(1.0, a, 1.0, c, overwrite_c=True))
        rates[f"Cholesky {n}"] = max(rate(n**3 / 3, lambda: lapack.dpotrf(definite, lower=lower, clean=0)) for lower in (0, 1))
    print(json.dumps(rates))


def kernels():
    output = subprocess.check_output(["go", "test", "./core/internal/numeric/dense", "-run", "^$", "-bench", "RankK|Cholesky"], text=True)
    ours = re.findall(r"Benchmark(\w+)/([^/]+)/(\d+)\S*\s.*?([\d.]+) GFLOP/s", output)
    theirs = {}
    for job, instructions, order, rate in sorted(ours, key=lambda row: row[:2]):
        core = {"avx2": "Haswell", "avx512": "SkylakeX"}.get(re.sub(r"\W", "", instructions.lower()))
        if core and core not in theirs:
            theirs[core] = json.loads(subprocess.check_output([sys.executable, __file__, "openblas"], env=os.environ | {"OPENBLAS_CORETYPE": core}))
        beside = f"   OpenBLAS {theirs[core][f'{job} {order}']:6.1f}   {100 * float(rate) / theirs[core][f'{job} {order}']:4.0f} %" if core else ""
        print(f"{job:9} {instructions:7} {order:>5} {float(rate):6.1f} GFLOP/s{beside}")


def growth():
    line = 'kind = "linear"\ncount = {n}\nspacing = 0.5\n[mask]\ndomain = "broadside"\n[[mask.beam]]\nat = 20\n[[mask.region]]\nspan = [{low}, {high}]'
    square = 'kind = "planar"\ncolumns = {side}\nrows = {side}\nspacing = 0.5'
    scattered = 'kind = "random"\ncount = {n}\nsize = [{size}, {size}]\nmin_spacing = 0.35\n[limits]\nweight_power = {power}'
    plane = '\n[mask]\ndomain = "uv-square"\n[[mask.beam]]\nat = [{at}]\n[[mask.region]]\ncircle = [{at}, {radius}]'
    kinds = {
        "line, steered": (line, 4096), "square, broadside": (square + plane.replace("{at}", "0, 0"), 4096),
        "square, steered": (square + plane.replace("{at}", "0.2, 0.1"), 1024), "random, steered": (scattered + plane.replace("{at}", "0.2, 0.1"), 1024),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (text, most) in kinds.items():
            for side in (side for side in (4, 8, 16, 32, 64) if side**2 <= most):
                n, path = side**2, Path(folder) / "design.toml"
                body = text.format(n=n, side=side, low=20 - 180 / n, high=20 + 180 / n, radius=min(3.2 / side, 0.6), size=side / 2, power=4 / n)
                path.write_text(f'format = 1\n[goal]\nkind = "sidelobe"\n[array]\n{body}\noutside = true\nobjective = true\n')
                _, seconds, megabytes = solve(path, 3 if n < 1024 else 1)
                print(f"{name:18} {n:5} elements {seconds:8.3f} s {megabytes:6.0f} MB", flush=True)


def panels():
    """What an engineer tries first: patches, steered, under a mask on the visible disc."""

    def square(side):
        return f'kind = "planar"\ncolumns = {side}\nrows = {side}\nspacing = 0.5'

    def scattered(count, size):
        return f'kind = "random"\ncount = {count}\nsize = [{size}, {size}]\nmin_spacing = 0.3'

    def pencil(array, radius, demand, goal, more=""):
        return (f'[array]\n{array}\n[element]\nkind = "cosine"\nexponent = 1\n[goal]\nkind = "{goal}"\n[mask]\ndomain = "uv"\n'
                f'[[mask.beam]]\nat = [0.4, 0.2]\n[[mask.region]]\ncircle = [0.4, 0.2, {radius}]\noutside = true\n{demand}\n{more}')

    ceiling, lowest = "upper_db = -30", "objective = true"
    flat_top = (f'[array]\n{square(16)}\n[goal]\nkind = "sidelobe"\n[mask]\ndomain = "uv"\n[[mask.region]]\ncircle = [0.2, 0.1, 0.25]\n'
                f'lower_db = -1\nupper_db = 1\n[[mask.region]]\ncircle = [0.2, 0.1, 0.4]\noutside = true\n{lowest}')
    designs = {f"highest gain, {side} x {side}": pencil(square(side), 3.52 / side, ceiling, "norm") for side in (32, 64, 128, 256)}
    designs |= {f"lowest sidelobes, {side} x {side}": pencil(square(side), 3.52 / side, lowest, "sidelobe") for side in (32, 64)}
    designs |= {
        "highest directivity, 32 x 32": pencil(square(32), 0.11, ceiling, "directivity"),
        "highest gain, 4,096 at random": pencil(scattered(4096, 32), 0.05, "upper_db = -27", "norm"),
        "lowest sidelobes, 512 at random": pencil(scattered(512, 14), 0.12, lowest, "sidelobe", "[limits]\nweight_power = 0.008"),
        "flat top with free phase, 16 x 16": flat_top,
        "six-bit controls, 16 x 16": pencil(square(16), 0.22, "upper_db = -26", "norm", "[hardware]\nphase_bits = 6\nattenuator_step_db = 0.5\nattenuator_range_db = 31.5"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in designs.items():
            path = Path(folder) / "design.toml"
            path.write_text(f"format = 1\n{text}\n")
            result, seconds, megabytes = solve(path, 1, ("optimal", "feasible"))
            print(f"{name:34} {result['status']:9} {seconds:6.2f} s {megabytes:6.0f} MB", flush=True)


if __name__ == "__main__":
    os.environ.pop("OPENBLAS_L2_SIZE", None)
    {"peer": peer, "kernels": kernels, "openblas": openblas, "growth": growth, "panels": panels}[sys.argv[1]]()
