"""The joint reference case in PyMC with nutpie. `spatial_speed` runs this with the peer's Python and reads its JSON.

Arguments: the folder of joint_*.csv, and "centred" or "non-centred" for the spatial effects.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# Imported by name because the project's own environment, where types are checked, has none of them.
arviz, nutpie, pm, pt = (import_module(name) for name in ("arviz", "nutpie", "pymc", "pytensor.tensor"))

OUTCOMES = 4


def build(folder: Path, centred: bool) -> Any:
    data = pd.read_csv(folder / "joint_input.csv", index_col="area")
    pairs = pd.read_csv(folder / "joint_neighbours.csv")
    first, second = (data.index.get_indexer(pairs[end]) for end in "ab")
    size = len(data)

    def by_sex(stem: str) -> Any:
        return data[[f"{stem}_male", f"{stem}_female"]].to_numpy().T

    with pm.Model() as model:
        # Bartlett's decomposition: root rootᵀ is Wishart(4, identity).
        diagonal = pt.sqrt(pm.ChiSquared("diagonal", OUTCOMES - np.arange(OUTCOMES)))
        root = pt.set_subtensor(pt.diag(diagonal)[np.tril_indices(OUTCOMES, -1)], pm.Normal("below", shape=6))
        zero_sum = pm.distributions.transforms.ZeroSumTransform([-1])
        raw = pm.Flat("raw", shape=(OUTCOMES, size), default_transform=zero_sum)
        steps = raw[:, first] - raw[:, second]
        if centred:
            pm.Potential("car", (size - 1) * pt.log(diagonal).sum() - 0.5 * ((root.T @ steps) ** 2).sum())
            effect = raw
        else:
            pm.Potential("car", -0.5 * (steps**2).sum())
            effect = pt.linalg.inv(root.T) @ raw
        surface = pm.Normal("alpha", 0, 1000**0.5, shape=(OUTCOMES, 1)) + effect
        tau = pm.Gamma("tau", 1, 0.001, shape=(2, 1))
        mortality = surface[2:] + pm.Normal("u", shape=(2, size)) / pt.sqrt(tau)
        pm.Normal("prevalence", surface[:2], by_sex("logit_se"), observed=by_sex("logit"))
        pm.Poisson("deaths", by_sex("expected") * pt.exp(mortality), observed=by_sex("deaths"))
        pm.Deterministic("theta", pt.concatenate([surface[:2], mortality]))
    return model


def main() -> None:
    compiled = nutpie.compile_pymc_model(build(Path(sys.argv[1]), sys.argv[2] == "centred"))
    start = time.process_time()
    trace = nutpie.sample(compiled, chains=4, cores=1, draws=1000, seed=0, progress_bar=False, save_warmup=False)
    seconds = time.process_time() - start
    theta = trace.posterior["theta"]
    result = {
        "name": f"PyMC {pm.__version__}, nutpie {nutpie.__version__}, {sys.argv[2]}",
        "seconds": seconds,
        "ess": float(arviz.ess(theta.to_dataset())["theta"].min()),
        "means": theta.mean(("chain", "draw")).to_numpy().tolist(),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
