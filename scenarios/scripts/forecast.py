"""Runs a removal scenario, summarises its posterior, and draws its forecast.

    python3 forecast.py SCENARIO FOLDER

It needs ipmgpu on the PATH, and: pip install pyarrow pandas matplotlib
"""

import math
import subprocess
import sys
import warnings
from itertools import cycle
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

if len(sys.argv) != 3:
    sys.exit(__doc__)
scenario, folder = sys.argv[1], Path(sys.argv[2])

# With --resume, work that is finished is not done again.
status = subprocess.run(["ipmgpu", "run", scenario, "--out", folder, "--resume"]).returncode
if status not in (0, 3):
    sys.exit(f"ipmgpu failed with status {status}")
if status == 3:
    warnings.warn("The fit has not converged, so do not rely on these numbers yet.")


def read_result(name):
    return pd.read_feather(folder / f"{name}.arrow")


INTERVAL = [0.025, 0.5, 0.975]
adults = read_result("posterior").filter(regex=r"^adults\[").quantile(INTERVAL).T
print(adults.round())

forecast = read_result("forecast")
sizes = sorted(pd.read_csv(folder / "forecast-summary.csv")["size"].dropna().unique())
classes = [f"abundance[{k + 1}]" for k in range(len(sizes))]

# A draw's replicates are averaged first, so that the band shows what the data leave uncertain.
curves = {
    key: rows.groupby("draw")[classes].mean().quantile(INTERVAL).to_numpy()
    for key, rows in forecast.groupby(["strategy", "gear", "effort"], observed=True)
}

OKABE_ITO = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"]
colours = dict(zip(sorted(forecast["gear"].unique()), cycle(OKABE_ITO)))
efforts = sorted(forecast["effort"].unique())
plt.rcParams["text.parse_math"] = False  # A gear's name stays text, even with dollar signs.
figure, grid = plt.subplots(math.ceil(len(efforts) / 4), 4, figsize=(10, 5), sharey=True, layout="constrained")
panels = dict(zip(efforts, grid.flat))
lines = {}
for (_, gear, effort), (lower, median, upper) in curves.items():
    panels[effort].fill_between(sizes, lower, upper, color=colours[gear], alpha=0.15, linewidth=0)
    (lines[gear],) = panels[effort].plot(sizes, median, color=colours[gear])
    panels[effort].set_title(f"{effort:g} trap-days a year", fontsize="medium")
for unused in grid.flat[len(efforts):]:
    unused.set_visible(False)
grid.flat[0].legend(lines.values(), lines.keys(), title="Gear", loc="upper left", fontsize="small", handlelength=1)
figure.suptitle("Medians, with 95% intervals")
figure.supxlabel("Size (mm)")
figure.supylabel("Animals after the winter")
figure.savefig(folder / "forecast-python.png", dpi=120)
