"""Times one case. A machine's pace wanders, so the contestants take short turns. No time is given for a wrong result."""

import json
import os
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np

from case import Case, Source

HERE = Path(__file__).parent
DOORS = ("typescript", "python", "command")
ROUNDS = 3
TURN_SECONDS = 0.03
WARM_SECONDS = 0.2
# A contestant that has taken this long in all sits out the other rounds.
ENOUGH_SECONDS = 0.3


def script(source, *arguments):
    """A peer for the command: a Python process, with its imports."""
    return lambda: subprocess.run([sys.executable, "-c", source, *map(str, arguments)], check=True)


class Node:
    """The process that runs the TypeScript."""

    def __enter__(self):
        # NumPy asks Linux for huge pages by itself. This is how Node gets them too, as in our notebook kernel.
        env = {**os.environ, "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        flags = os.environ.get("BENCH_NODE_FLAGS", "").split()
        self.process = subprocess.Popen(["node", *flags, HERE / "typescript.js"], text=True, env=env, **pipes)
        return self

    def __exit__(self, *_):
        with suppress(BrokenPipeError):
            self.process.communicate()

    def ask(self, **request):
        print(json.dumps(request), file=self.process.stdin, flush=True)
        answer = json.loads(self.process.stdout.readline())
        if "error" in answer:
            raise RuntimeError(answer["error"])
        return answer


def sent(value, path):
    """An input as JSON, with its samples in a file."""
    if isinstance(value, Source):
        return {"source": value.source}
    if isinstance(value, Path):
        return {"value": str(value)}
    if not getattr(value, "ndim", 0):
        return {"value": value}
    np.asarray(value).tofile(path)
    array = {"path": str(path), "type": value.dtype.name, "shape": value.shape}
    if not hasattr(value, "dims"):
        return array
    axes = []
    for axis, name in enumerate(value.dims):
        coords = value[name].to_numpy()
        kind = "date" if coords.dtype.kind == "M" else "number" if name in value.coords else "index"
        (coords.astype("datetime64[ms]") if kind == "date" else coords).astype(float).tofile(f"{path}.{axis}")
        axes.append({"name": name, "unit": value[name].attrs.get("units", ""), "kind": kind})
    return {**array, "axisInfo": axes, "unit": value.attrs.get("units", "")}


def processor_time():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def turn_of(function, is_cpu):
    """A turn gives the seconds of one call, from as many as fit in it."""

    def turn(seconds):
        clock = processor_time if is_cpu else time.perf_counter
        times, now = [], clock()
        end = now + seconds
        while now < end:
            start = now
            function()
            now = clock()
            times.append(now - start)
        return median(times)

    return turn


def check(case: Case, door, ours, theirs):
    if case.tolerance is None:
        return
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    if ours.size != theirs.size:
        raise AssertionError(f"{door} gives {ours.size} outputs, and the peer {theirs.size}")
    inner = tuple(slice(rim, -rim or None) for rim in np.broadcast_to(case.rim, theirs.ndim))
    ours, theirs = ours.reshape(theirs.shape)[inner], theirs[inner]
    differences = np.abs(ours - theirs)
    if case.where is not None:
        differences = differences[case.where[inner]]
    compared = np.count_nonzero(np.isfinite(differences))
    if compared < max(1, differences.size / 2):
        raise AssertionError(f"{door}: only {compared} outputs could be compared")
    worst = np.fmax.reduce(differences, None) / np.fmax.reduce(np.abs(ours), None)
    if not worst <= case.tolerance:
        raise AssertionError(f"{door} differs from the peer by {worst:.2g} of its largest magnitude")


def contest(case: Case, node: Node, folder: Path, doors, is_cpu):
    """The quickest peer's name, and the seconds of "peer" and of each interface. None if no interface offers the work."""
    doors = [door for door in doors if getattr(case, door)]
    if not doors:
        return None

    def result_of(value):
        return case.output() if case.output else value

    turns = {name: turn_of(peer, is_cpu) for name, peer in case.peers.items()}
    peer = next(iter(turns))
    if len(turns) > 1:
        # The first call of each may be slow, so close rivals get another.
        first = {name: turn(0.005) for name, turn in turns.items()}
        rivals = [name for name in first if first[name] < 3 * min(first.values())]
        peer = min(rivals, key=lambda name: len(rivals) > 1 and min(first[name], turns[name](0.005)))
    expected = result_of(case.peers[peer]())
    turns = {"peer": turns[peer]}
    for door in doors:
        if door == "typescript":
            inputs = {name: sent(value, folder / f"input-{name}") for name, value in case.inputs.items()}
            kind = node.ask(inputs=inputs, source=case.typescript, result=str(folder / "result"))["type"]
            result = np.fromfile(folder / "result", kind)
            turns[door] = lambda seconds: node.ask(seconds=seconds, isCpu=is_cpu)["seconds"]
        else:
            line = ["node", HERE.parents[2] / "bin" / "nanvolve.js", *map(str, case.command or [])]
            call = (
                case.python
                if door == "python"
                else lambda line=line: subprocess.run(line, check=True, stdout=subprocess.DEVNULL)
            )
            result = call()
            result = result.data if isinstance(result, tuple) else result
            turns[door] = turn_of(call, is_cpu)
        check(case, door, result_of(result), expected)
        if door != "command":
            turns[door](WARM_SECONDS)

    times = {name: [] for name in turns}
    for _ in range(ROUNDS):
        for name, turn in turns.items():
            if sum(times[name]) < ENOUGH_SECONDS:
                times[name].append(turn(TURN_SECONDS))
    return peer, {name: min(own) for name, own in times.items()}
