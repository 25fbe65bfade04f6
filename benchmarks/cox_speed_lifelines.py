"""Times lifelines on the table that cox_speed.py writes, in CPU seconds. Runs in lifelines' own environment.

Arguments: a file of little-endian doubles stored column by column, the number of runs, then the columns' names.
"""

import json
import statistics
import sys
import time

import lifelines  # type: ignore[import-not-found]
import numpy as np
import pandas as pd


def main() -> None:
    path, runs, *columns = sys.argv[1:]
    table, seconds = pd.DataFrame(np.fromfile(path, "<f8").reshape(len(columns), -1).T, columns=columns), []
    for _ in range(int(runs)):
        start = time.process_time()
        fit = lifelines.CoxPHFitter().fit(table, "time", "event")
        seconds.append(time.process_time() - start)
    answer = {"estimate": fit.params_["x0"], "se": fit.standard_errors_["x0"]}
    print(json.dumps({"seconds": statistics.median(seconds), "name": f"lifelines {lifelines.__version__}", **answer}))


if __name__ == "__main__":
    main()
