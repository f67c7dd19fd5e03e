"""The peers that Python reaches. Reads a JSON request on each line, and writes a JSON reply."""

import ctypes
import glob
import gzip
import json
import os
import re
import resource
import sys
import tempfile
import time

import numpy as np

PEER = sys.argv[1]
if PEER == "highs-native":
    from scipy.optimize._highspy import _core as highs
elif PEER == "petsc":
    # Debian installs petsc4py inside PETSc's own folder.
    for folder in sorted(glob.glob("/usr/lib/petscdir/*/*-real"))[-1:]:
        sys.path.append(os.path.join(os.environ.setdefault("PETSC_DIR", folder), "lib/python3/dist-packages"))
    from petsc4py import PETSc
elif PEER == "csdp":
    csdp = ctypes.CDLL("libsdp.so.0")


def read_problems(file):
    """The arrays of each problem, as hand-over.ts writes them."""
    numbers, at, problems = np.fromfile(file), 0, []
    while at < len(numbers):
        lengths = numbers[at + 1 : at + 1 + int(numbers[at])].astype(int)
        ends = at + 1 + len(lengths) + np.cumsum(lengths)
        problems.append([numbers[end - length : end] for end, length in zip(ends, lengths)])
        at = ends[-1]
    return problems


def dense(arrays):
    entries, c = arrays
    return entries.reshape(len(c), len(c)), c


def pu_steps(arrays, mu, **_):
    """Pu's method on the unit simplex, at two products with H a step, the stopping test included."""
    H, c = dense(arrays)
    x, y, count = np.zeros(len(c)), 0.0, 0
    began = time.perf_counter()
    while True:
        Fx, r = H @ x + c - y, x.sum() - 1
        if np.hypot(np.linalg.norm(np.minimum(x, Fx)), r) <= 1e-6:
            return time.perf_counter() - began, count, x, [y], "solved"
        e = x - np.maximum(x - (Fx + r) / mu, 0)
        Ae = e.sum()
        Be, r_bar = mu * e - H @ e - Ae, r - Ae
        rho = (e @ Be + r_bar**2) / (Be @ Be + r_bar**2)
        x, y, count = np.maximum(x - rho * Be, 0), y - rho * r_bar, count + 1


def extragradient(arrays, t, count, **_):
    """On the orthant. The stopping test shares its product with the step, as ours does."""
    H, c = dense(arrays)
    x = np.zeros(len(c))
    began = time.perf_counter()
    for _ in range(count):
        Fx = H @ x + c
        if np.linalg.norm(np.minimum(x, Fx)) <= 0:
            raise ValueError("The run was to end before the solution.")
        x = np.maximum(x - t * (H @ np.maximum(x - t * Fx, 0) + c), 0)
    return time.perf_counter() - began, count, x, [], "gave-up"


def product(arrays, count, **_):
    H, c = dense(arrays)
    out = np.empty(len(c))
    began = time.perf_counter()
    for _ in range(count):
        np.dot(H, c, out)
    return time.perf_counter() - began, count, out, [], "solved"


def eigen(arrays, **_):
    H = dense(arrays)[0]
    began = time.perf_counter()
    values, V = np.linalg.eigh(H)
    seconds = time.perf_counter() - began
    return seconds, 1, ((V * np.maximum(values, 0)) @ V.T).ravel(), [], "solved"


def petsc_box(arrays, **_):
    """The reduced-space Newton method, with GMRES and hypre's algebraic multigrid, to our own absolute tolerance."""
    c, lower, upper, start, index, values = arrays
    H = PETSc.Mat().createAIJ((len(c), len(c)), csr=(start.astype(PETSc.IntType), index.astype(PETSc.IntType), values))
    bounds = [np.clip(bound, PETSc.NINFINITY, PETSc.INFINITY) for bound in (lower, upper)]
    x, constant, low, high = (PETSc.Vec().createWithArray(v) for v in (np.clip(0, lower, upper), c, *bounds))
    began = time.perf_counter()
    snes = PETSc.SNES().create()
    snes.setType("vinewtonrsls")
    snes.setFunction(lambda _, v, out: H.multAdd(v, constant, out), x.duplicate())
    snes.setJacobian(lambda *_: None, H)
    snes.setVariableBounds(low, high)
    snes.setTolerances(atol=1e-8, rtol=0, stol=0, max_it=1000)
    snes.getKSP().setType("gmres")
    snes.getKSP().getPC().setType("hypre")
    snes.solve(None, x)
    seconds, claim = time.perf_counter() - began, "solved" if snes.getConvergedReason() > 0 else "gave-up"
    snes.destroy()
    return seconds, 1, x.array.copy(), [], claim


def highs_program(arrays, timeLimit, **_):
    c, lower, upper, row_lower, row_upper, a_start, a_index, a_values, q_start, q_index, q_values = arrays
    sizes = len(c), len(row_lower), len(a_values), len(q_values)
    forms = int(highs.MatrixFormat.kRowwise), int(highs.HessianFormat.kTriangular), int(highs.ObjSense.kMinimize), 0.0
    A = a_start.astype(np.int32), a_index.astype(np.int32), a_values
    Q = q_start.astype(np.int32), q_index.astype(np.int32), q_values
    data = *sizes, *forms, c, lower, upper, row_lower, row_upper, *A, *Q, np.zeros(len(c), np.int32)
    model = highs._Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(timeLimit)}.items():
        model.setOptionValue(name, value)
    began = time.perf_counter()
    model.passModel(*data)
    model.run()
    seconds, solution = time.perf_counter() - began, model.getSolution()
    verdicts = {"kOptimal": "solved"} | dict.fromkeys(["kInfeasible", "kUnbounded", "kUnboundedOrInfeasible"], "no-solution")
    return seconds, 1, solution.col_value, solution.row_dual, verdicts.get(model.getModelStatus().name, "gave-up")


class Block(ctypes.Structure):
    _fields_ = [("data", ctypes.POINTER(ctypes.c_double)), ("is_matrix", ctypes.c_int), ("order", ctypes.c_ushort)]


class BlockMatrix(ctypes.Structure):
    _fields_ = [("count", ctypes.c_int), ("blocks", ctypes.POINTER(Block))]


def csdp_program(arrays, path, **_):
    """The calls that the program csdp makes, timed without its start and its files. Its vectors count from 1."""
    n, m, rows, primal, dual = ctypes.c_int(), ctypes.c_int(), ctypes.c_void_p(), ctypes.c_double(), ctypes.c_double()
    b, y, C, X, Z = ctypes.c_void_p(), ctypes.POINTER(ctypes.c_double)(), BlockMatrix(), BlockMatrix(), BlockMatrix()
    with tempfile.NamedTemporaryFile() as plain, gzip.open(path) as packed:
        plain.write(packed.read())
        plain.flush()
        csdp.read_prob(plain.name.encode(), *map(ctypes.byref, (n, m, C, b, rows)), 0)
    began = time.perf_counter()
    csdp.initsoln(n, m, C, b, rows, *map(ctypes.byref, (X, y, Z)))
    code = csdp.easy_sdp(n, m, C, b, rows, ctypes.c_double(0), *map(ctypes.byref, (X, y, Z, primal, dual)))
    seconds = time.perf_counter() - began
    # Its log is buffered, and must not break into the reply.
    ctypes.CDLL(None).fflush(None)
    x = []
    for block, size in zip(X.blocks[1 : X.count + 1], arrays[0]):
        entries = block.data[: block.order**2] if block.is_matrix else block.data[1 : block.order + 1]
        # It stores a block as diagonal whenever the data are.
        x.extend(entries if len(entries) == size else np.diag(entries).ravel())
    return seconds, 1, x, -np.array(y[1 : m.value + 1]), {0: "solved", 1: "no-solution", 2: "no-solution"}.get(code, "gave-up")


def peak_bytes():
    """On Linux, getrusage would report the parent's peak if that was higher."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with open("/proc/self/status", encoding="utf-8") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


TASKS = {
    "numpy": {"steps": pu_steps, "extragradient": extragradient, "product": product, "eigen": eigen},
    "petsc": {"solve": petsc_box},
    "highs-native": {"solve": highs_program},
    "csdp": {"solve": csdp_program},
}
loaded = None
print('"ready"', flush=True)
for line in sys.stdin:
    request = json.loads(line)
    if loaded != request["file"]:
        loaded, problems = request["file"], read_problems(request["file"])
    task = TASKS[PEER][request["task"]]
    seconds, counts, xs, ys, claims = zip(*(task(arrays, **request["options"]) for arrays in problems))
    answers = [
        {"x": np.nan_to_num(x).tolist(), "y": np.nan_to_num(y).tolist(), "claim": claim}
        for x, y, claim in zip(xs, ys, claims)
    ]
    reply = {"seconds": sum(seconds), "count": counts[0], "answers": answers, "peakMB": peak_bytes() / 1e6}
    print(json.dumps(reply), flush=True)
