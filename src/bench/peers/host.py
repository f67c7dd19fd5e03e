"""The Python peers, NumPy and Siconos. Reads a JSON request on each line, and writes a JSON reply."""

import json
import re
import resource
import sys
import time

import numpy as np

if sys.argv[1] == "siconos":
    import siconos.numerics as siconos


def pu_steps(H, c, mu, **_):
    """Pu's method on the unit simplex, at two products with H a step, the stopping test included."""
    x, y, count = np.zeros(len(c)), 0.0, 0
    began = time.perf_counter()
    while True:
        Fx, r = H @ x + c - y, x.sum() - 1
        if np.hypot(np.linalg.norm(np.minimum(x, Fx)), r) <= 1e-6:
            return time.perf_counter() - began, count, x, [y]
        e = x - np.maximum(x - (Fx + r) / mu, 0)
        Ae = e.sum()
        Be, r_bar = mu * e - H @ e - Ae, r - Ae
        rho = (e @ Be + r_bar**2) / (Be @ Be + r_bar**2)
        x, y, count = np.maximum(x - rho * Be, 0), y - rho * r_bar, count + 1


def product(H, c, count, **_):
    out = np.empty(len(c))
    began = time.perf_counter()
    for _ in range(count):
        np.dot(H, c, out)
    return time.perf_counter() - began, count, out, []


def solve_lcp(H, c, solver, **_):
    problem = siconos.LCP(H, c)
    options = siconos.SolverOptions(getattr(siconos, solver))
    options.iparam[siconos.SICONOS_IPARAM_MAX_ITER] = 100 * len(c)
    options.dparam[siconos.SICONOS_DPARAM_TOL] = 1e-11  # relative to the norm of c; a looser one fails the check
    x, w = np.zeros(len(c)), np.zeros(len(c))
    began = time.perf_counter()
    siconos.linearComplementarity_driver(problem, x, w, options)
    return time.perf_counter() - began, 1, x, []


def peak_bytes():
    """On Linux, getrusage would report the parent's peak if that was higher."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status", encoding="utf-8") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


tasks = {"steps": pu_steps, "product": product, "solve": solve_lcp}
loaded = None
print('"ready"', flush=True)
for line in sys.stdin:
    request = json.loads(line)
    if loaded != request["file"]:
        loaded, n = request["file"], request["n"]
        numbers = np.fromfile(loaded)
        H, c = numbers[: n * n].reshape(n, n), numbers[n * n :]
    seconds, count, x, y = tasks[request["task"]](H, c, **request["options"])
    answer = {"x": np.nan_to_num(x).tolist(), "y": y, "claim": "solved"}
    print(json.dumps({"seconds": seconds, "count": count, "answers": [answer], "peakMB": peak_bytes() / 1e6}), flush=True)
