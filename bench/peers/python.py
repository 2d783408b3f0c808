"""Times a Python peer on a file of f64 values. Usage: python.py <peer> <file> <sizes…>"""
import json
import statistics
import sys
import time

import numpy


def scipy(values, rows, columns):
    from scipy.optimize import linear_sum_assignment

    costs = values.reshape(rows, columns)
    return lambda: linear_sum_assignment(costs), lambda pairs: costs[pairs].sum()


def lap(values, rows, columns):
    from lap import lapjv

    costs = values.reshape(rows, columns)
    return lambda: lapjv(costs, extend_cost=rows != columns), lambda found: found[0]


def emd(values, rows, columns):
    """The file holds both marginals, then the costs."""
    import ot

    supply, demand, costs = numpy.split(values, [rows, rows + columns])
    costs = costs.reshape(rows, columns)
    return lambda: ot.emd(supply, demand, costs, numItermax=10**9), lambda plan: (plan * costs).sum()


def dist_and_emd(values, rows, columns, dimension, power):
    """The file holds both marginals, then both clouds."""
    import ot

    supply, demand, first, second = numpy.split(values, [rows, rows + columns, rows + columns + rows * dimension])
    metric = "sqeuclidean" if power == 2 else "euclidean"

    def run():
        costs = ot.dist(first.reshape(rows, dimension), second.reshape(columns, dimension), metric=metric)
        return costs, ot.emd(supply, demand, costs, numItermax=10**9)

    return run, lambda both: (both[0] * both[1]).sum()


def report(value, seconds):
    name, module = {"scipy": ("SciPy", "scipy"), "lap": ("lap", "lap")}.get(sys.argv[1], ("POT", "ot"))
    build = f"{name} {sys.modules[module].__version__}"
    print(json.dumps({"value": float(value), "milliseconds": 1000 * seconds, "build": build}))


run, value_of = globals()[sys.argv[1]](numpy.fromfile(sys.argv[2]), *map(int, sys.argv[3:]))
seconds = []
while len(seconds) < 7 and sum(seconds) < 1:
    start = time.perf_counter()
    result = run()
    seconds.append(time.perf_counter() - start)
report(value_of(result), statistics.median(seconds))
