"""Times a Python peer on a file of f64 values. Usage: python.py <peer> <file> <sizes…>"""
import json
import statistics
import sys
import time

import numpy


def scipy(values, side):
    from scipy.optimize import linear_sum_assignment

    costs = values.reshape(side, side)
    return lambda: linear_sum_assignment(costs), lambda pairs: costs[pairs].sum()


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


def sinkhorn(values, rows, columns):
    """The file holds the optimum, the error allowed, both marginals, then both clouds in the plane.

    The regularisation is halved until the plan's cost is close enough, and only that last run is timed.
    """
    import ot

    optimum, error = values[:2]
    supply, demand, first, second = numpy.split(values[2:], [rows, rows + columns, 3 * rows + columns])
    costs = ot.dist(first.reshape(rows, 2), second.reshape(columns, 2))
    for share in (4, 2, 1):
        start = time.perf_counter()
        plan = ot.sinkhorn(supply, demand, costs, share * error * optimum, numItermax=3000, stopThr=5e-4)
        elapsed = time.perf_counter() - start
        if abs((plan * costs).sum() / optimum - 1) <= error:
            break
    report((plan * costs).sum(), elapsed)


def report(value, seconds):
    print(json.dumps({"value": float(value), "milliseconds": 1000 * seconds}))
    sys.exit()


run, value_of = globals()[sys.argv[1]](numpy.fromfile(sys.argv[2]), *map(int, sys.argv[3:]))
seconds = []
while len(seconds) < 7 and sum(seconds) < 3:
    start = time.perf_counter()
    result = run()
    seconds.append(time.perf_counter() - start)
report(value_of(result), statistics.median(seconds))
