"""Times native HiGHS on one thread, at the fastest of its methods. Usage: highs.py <model file> <seconds>"""
import json
import statistics
import sys
import time

import highspy

METHODS = {
    "dual simplex": {"solver": "simplex", "simplex_strategy": 1},
    "interior point": {"solver": "ipm"},
    "primal simplex": {"solver": "simplex", "simplex_strategy": 4},
}


def run(options, seconds):
    """The value and the time of one solve, without the reading of the file. Nothing, if it does not end in time."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, **options}.items():
        highs.setOptionValue(name, value)
    highs.readModel(sys.argv[1])
    start = time.perf_counter()
    highs.run()
    elapsed = time.perf_counter() - start
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return highs.getInfo().objective_function_value, elapsed


best, limit = None, float(sys.argv[2])
for method, options in METHODS.items():
    found = run(options, limit)
    if found and found[1] < limit:
        best, value, limit = method, *found
if not best:
    sys.exit("HiGHS did not finish.")
seconds = [limit]
while len(seconds) < 5 and sum(seconds) < 3:
    seconds.append(run(METHODS[best], float("inf"))[1])
version = highspy.Highs().version()
print(json.dumps({"value": value, "milliseconds": 1000 * statistics.median(seconds), "method": best, "version": version}))
