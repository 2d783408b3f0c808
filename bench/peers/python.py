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


def documents(values, words, dimension, count):
    """The file holds the words' vectors, each document's length, all their indices, and all their masses."""
    import ot

    vectors, lengths, entries = numpy.split(values, [words * dimension, words * dimension + count])
    ends = numpy.cumsum(lengths[:-1]).astype(int)
    indices, masses = (numpy.split(half, ends) for half in numpy.split(entries, 2))

    def run():
        used = numpy.unique(numpy.concatenate(indices)).astype(int)
        points = vectors.reshape(words, dimension)[used]
        costs = ot.dist(points, metric="euclidean")
        slots = [numpy.searchsorted(used, own) for own in indices]
        shares = [own / own.sum() for own in masses]
        total = 0
        for i in range(count):
            lines = costs[slots[i]]
            for j in range(i):
                own = lines.take(slots[j], axis=1)
                total += (ot.emd(shares[i], shares[j], own, center_dual=False, check_marginals=False) * own).sum()
        return total

    return run, float


def batches(values, size, dimension, count):
    """The file holds some pairs of clouds, which the batches go round."""
    import ot

    pairs = values.reshape(-1, 2, size, dimension)
    masses = ot.unif(size)

    def run():
        squares = 0
        for batch in range(count):
            a, b = pairs[batch % len(pairs)]
            plan = ot.emd(masses, masses, ot.dist(a, b))
            squares += (2 * (a / size - plan @ b))[0, 0] ** 2
            squares += (2 * (b / size - plan.T @ a))[0, 0] ** 2
        return squares

    return run, float


def barycenter(values, side):
    """The file holds square images. The programme has a column for each pixel with mass and each pixel of the barycenter."""
    import highspy
    from scipy import sparse

    images = values.reshape(-1, side * side)
    size = side * side
    pixels = numpy.indices((side, side)).reshape(2, size).T
    used = [numpy.flatnonzero(image) for image in images]
    costs = [((pixels[own, None] - pixels) ** 2).sum(2).ravel() / len(images) for own in used]
    sent = sparse.block_diag([sparse.kron(sparse.eye(len(own)), numpy.ones((1, size))) for own in used])
    received = sparse.block_diag([sparse.kron(numpy.ones((1, len(own))), sparse.eye(size)) for own in used])
    matrix = sparse.bmat([[sent, None], [received, -sparse.vstack([sparse.eye(size)] * len(images))]], format="csc")
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = numpy.concatenate([*costs, numpy.zeros(size)])
    lp.col_lower_, lp.col_upper_ = numpy.zeros(lp.num_col_), numpy.full(lp.num_col_, numpy.inf)
    amounts = [image[own] / image.sum() for image, own in zip(images, used)]
    lp.row_lower_ = lp.row_upper_ = numpy.concatenate([*amounts, numpy.zeros(size * len(images))])
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    best, value = 600, None
    for solver, presolve in [("simplex", "off"), ("simplex", "on"), ("ipm", "off")]:
        highs = highspy.Highs()
        for name, setting in {"output_flag": False, "threads": 1, "solver": solver, "presolve": presolve, "time_limit": float(best)}.items():
            highs.setOptionValue(name, setting)
        highs.passModel(lp)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal and highs.getRunTime() < best:
            best, value = highs.getRunTime(), highs.getObjectiveValue()
    print(json.dumps({"value": value, "milliseconds": 1000 * best, "build": f"native HiGHS {highs.version()}"}))
    sys.exit()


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
