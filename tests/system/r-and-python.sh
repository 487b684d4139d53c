#!/usr/bin/env bash
# Runs the R and Python scripts. Debian has neither R's arrow nor pyarrow, so the one line that reads Arrow is replaced
# by one that reads the CSV copy. Each script's curves must equal the forecast's own summary.
source "$(dirname "$0")/common.sh"

# with_reader SCRIPT PATTERN REPLACEMENT: prints the script, with the change made on exactly one line.
with_reader() {
    test "$(grep -c "$2" "$1")" -eq 1
    sed "s|$2|$3|" "$1"
}

r_script() {
    with_reader scripts/forecast.R 'arrow::read_feather(.*".arrow")))' \
        'read.csv(file.path(folder, paste0(name, ".csv")), check.names = FALSE, stringsAsFactors = TRUE)' >test.R
    cat >>test.R <<'END'
both <- merge(curves, read.csv(file.path(folder, "forecast-summary.csv")), by = c("strategy", "size"))
ours <- subset(read.csv(file.path(folder, "summary.csv")), startsWith(variable, "adults["))
both <- subset(both, quantity == "abundance")
stopifnot(
  nrow(both) == 21 * 22, all.equal(both$median.x, both$median.y), all.equal(both$upper, both$q97.5),
  nrow(ours) == 4, all.equal(as.numeric(adults$rhat), ours$rhat)
)
END
    Rscript test.R quickstart/scenario.toml "$results"
    test -s "$results/forecast-r.png"
}

python_script() {
    with_reader scripts/forecast.py 'pd.read_feather(.*)' \
        'pd.read_csv(folder / f"{name}.csv", dtype={"strategy": "category", "gear": "category"})' >test.py
    cat >>test.py <<'END'
from numpy.testing import assert_allclose
ours = pd.read_csv(folder / "forecast-summary.csv").query("quantity == 'abundance'").dropna(subset="size")
assert len(curves) == 21
for (strategy, _, _), curve in curves.items():
    assert_allclose(curve.T, ours.loc[ours.strategy == strategy, ["q2.5", "median", "q97.5"]], atol=1e-9)
assert_allclose(adults[0.5], pd.read_csv(folder / "summary.csv", index_col=0).loc[adults.index, "median"])
END
    # Debian's packages serve Debian's Python, which need not be the first on the PATH.
    /usr/bin/python3 test.py quickstart/scenario.toml "$results"
    test -s "$results/forecast-python.png"
}

results="a user's results"
{
    ipmgpu init --example quickstart
    ipmgpu init --example scripts
    ipmgpu run quickstart/scenario.toml --out "$results" --format csv
} 2>setup.log || { cat setup.log; exit 1; }
check "the R script redraws the forecast" r_script
check "the Python script redraws the forecast" python_script
