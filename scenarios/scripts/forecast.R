# Runs a removal scenario, summarises its posterior, and draws its forecast.
#
#   Rscript forecast.R SCENARIO FOLDER
#
# In RStudio, set the two names below instead. It needs ipmgpu on the PATH, and
# install.packages(c("arrow", "posterior", "ggplot2")).
library(ggplot2)

arguments <- commandArgs(trailingOnly = TRUE)
scenario <- if (length(arguments) >= 1) arguments[1] else "quickstart/scenario.toml"
folder <- if (length(arguments) >= 2) arguments[2] else "results/quickstart"

# With --resume, work that is finished is not done again.
status <- system2("ipmgpu", shQuote(c("run", scenario, "--out", folder, "--resume")))
if (!status %in% c(0, 3)) stop("ipmgpu failed with status ", status)
if (status == 3) warning("The fit has not converged, so do not rely on these numbers yet.")

read_result <- function(name) as.data.frame(arrow::read_feather(file.path(folder, paste0(name, ".arrow"))))

draws <- posterior::as_draws_df(read_result("posterior"))
adults <- posterior::summarise_draws(posterior::subset_draws(draws, "adults"))
print(adults)

forecast <- read_result("forecast")
sizes <- sort(unique(read.csv(file.path(folder, "forecast-summary.csv"))$size))
classes <- sprintf("abundance[%d]", seq_along(sizes))

# A draw's replicates are averaged first, so that the band shows what the data leave uncertain.
curves <- do.call(rbind, lapply(split(forecast, forecast$strategy, drop = TRUE), function(rows) {
  by_draw <- rowsum(rows[classes], rows$draw) / max(rows$replicate)
  quantiles <- vapply(by_draw, quantile, numeric(3), probs = c(0.025, 0.5, 0.975))
  data.frame(
    strategy = rows$strategy[1], gear = rows$gear[1], effort = rows$effort[1], size = sizes,
    lower = quantiles[1, ], median = quantiles[2, ], upper = quantiles[3, ]
  )
}))

okabe_ito <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
colours <- rep_len(okabe_ito, length(unique(curves$gear)))
figure <- ggplot(curves, aes(size, median, group = strategy, colour = gear, fill = gear)) +
  geom_ribbon(aes(ymin = lower, ymax = upper), colour = NA, alpha = 0.15) +
  geom_line() +
  facet_wrap(vars(effort), ncol = 4, labeller = as_labeller(function(days) paste(days, "trap-days a year"))) +
  scale_colour_manual(values = colours, aesthetics = c("colour", "fill"), name = "Gear") +
  labs(x = "Size (mm)", y = "Animals after the winter", caption = "Medians, with 95% intervals") +
  theme_bw()
ggsave(file.path(folder, "forecast-r.png"), figure, width = 10, height = 5, dpi = 120)
