"""Measures the installed package: `linprog` against SciPy's, and how soon a solve obeys Ctrl-C.

python python/benchmark.py linprog
python python/benchmark.py interrupt MODEL...
"""

import argparse
import os
import signal
import statistics
import threading
import time
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse as sp

import tonelp

# The share of a solve's whole time after which Ctrl-C is sent, so that it meets each phase.
MOMENTS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8)
SEEDS = range(5)
DENSITIES = (0.001, 0.0025, 0.004, 0.005, 0.01)


def packing(rows: int, columns: int, density: float, seed: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    matrix = sp.random_array((rows, columns), density=density, format="csr", rng=rng)
    sides = matrix @ rng.random(columns) + rng.random(rows)
    return {
        "c": -rng.random(columns),
        "A_ub": matrix.toarray() if density == 1 else matrix,
        "b_ub": sides,
        "bounds": (0, 10),
    }


def race_linprog() -> None:
    for rows, columns, density, calls in ((10, 20, 1.0, 200), *((1000, 2000, density, 2) for density in DENSITIES)):
        times: dict[str, list[float]] = {"tonelp": [], "scipy": []}
        for seed in SEEDS:
            problem = packing(rows, columns, density, seed)
            for _ in range(calls):
                objectives = []
                for name, linprog in (("tonelp", tonelp.linprog), ("scipy", scipy.optimize.linprog)):
                    began = time.perf_counter()
                    objectives.append(linprog(**problem).fun)
                    times[name].append(time.perf_counter() - began)
                np.testing.assert_allclose(objectives[0], objectives[1], rtol=1e-8)
        ours, theirs = (1e3 * statistics.median(seconds) for seconds in times.values())
        print(f"{rows} x {columns}, density {density}: {ours:.3f} ms, SciPy {theirs:.3f} ms, {theirs / ours:.1f}x")


def time_interrupts(path: str) -> None:
    model, delays = tonelp.read(path, relax=True), []
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for threads in (1, 2):
        whole = tonelp.solve(model, threads=threads, crossover=True).report.seconds.total
        for moment in MOMENTS:
            timer = threading.Timer(moment * whole, os.kill, [os.getpid(), signal.SIGINT])
            due = time.perf_counter() + moment * whole
            timer.start()
            try:
                tonelp.solve(model, threads=threads, crossover=True)
                timer.cancel()
                timer.join()
            except KeyboardInterrupt:
                delays.append(time.perf_counter() - due)
    print(f"{path}: the slowest of {len(delays)} interrupts took {max(delays):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["linprog", "interrupt"])
    parser.add_argument("models", nargs="*")
    args = parser.parse_args()
    if args.what == "linprog":
        race_linprog()
    for path in args.models:
        time_interrupts(path)


if __name__ == "__main__":
    main()
