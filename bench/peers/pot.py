"""Times POT's emd. Usage: pot.py <file> <rows> <columns>, the file holding both marginals and the costs as f64."""
import json
import statistics
import sys
import time

import numpy
import ot

rows, columns = map(int, sys.argv[2:])
supply, demand, costs = numpy.split(numpy.fromfile(sys.argv[1]), [rows, rows + columns])
costs = costs.reshape(rows, columns)
seconds = []
while len(seconds) < 7 and sum(seconds) < 3:
    start = time.perf_counter()
    plan = ot.emd(supply, demand, costs, numItermax=10**9)
    seconds.append(time.perf_counter() - start)
print(json.dumps({"value": float((plan * costs).sum()), "milliseconds": 1000 * statistics.median(seconds)}))
