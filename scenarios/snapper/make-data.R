# Simulates the snapper scenario's data, with base R and none of IpmGpu's code. Run it in this folder.
# From Schaub et al.: the years of each data set, the ages, the sample size, and Table 3, whose second selectivity
# parameter is taken as the slope of their equation 3. Made up: the weights, the history of F and the index's error.
set.seed(1)
years <- 1931:1998
ages <- 1:20
truth <- c(log_Rbar = 7.56, a50 = 1.117, a_slope = 1.196, "log_q[cpue]" = -10.597)
mortality <- 0.075
recruit_sd <- 0.6
index_sd <- 0.1
weight <- round(3 * (1 - exp(-0.16 * ages))^2.8, 4)
fishing <- approx(c(1931, 1950, 1970, 1977, 1986, 1998), c(0.003, 0.012, 0.06, 0.16, 0.12, 0.07), years)$y
selectivity <- plogis(truth[["a_slope"]] * (ages - truth[["a50"]]))
strength <- ifelse(years %in% 1970:1995, exp(rnorm(length(years), -recruit_sd^2 / 2, recruit_sd)), 1)
recruits <- exp(truth[["log_Rbar"]]) * strength

fish <- exp(truth[["log_Rbar"]] - mortality * (ages - 1)) / ifelse(ages == 20, 1 - exp(-mortality), 1)
caught <- matrix(0, length(years), length(ages), dimnames = list(years, ages))
biomass <- setNames(numeric(length(years)), years)
for (t in seq_along(years)) {
  fish[1] <- recruits[t]
  total <- mortality + fishing[t] * selectivity
  biomass[t] <- sum(fish * selectivity * weight)
  caught[t, ] <- fish * fishing[t] * selectivity / total * (1 - exp(-total))
  left <- fish * exp(-total)
  fish <- c(0, left[1:18], left[19] + left[20])
}

save <- function(name, ...) write.csv(data.frame(...), file.path("data", name), row.names = FALSE, quote = FALSE)
noisy <- function(mean, sd) signif(mean * exp(rnorm(length(mean), 0, sd)), 4)
surveyed <- 1974:1991
sampled <- c(1975, 1976, 1979, 1986, 1987, 1989:1998)
save("weight-at-age.csv", age = ages, weight = weight)
save("catch.csv", year = years, catch = noisy(drop(caught %*% weight), 0.05))
save("index.csv", year = surveyed, index = noisy(exp(truth[[4]]) * biomass[paste(surveyed)], index_sd),
     log_sd = index_sd)
save("age-composition.csv", year = rep(sampled, each = length(ages)), age = ages,
     proportion = c(sapply(paste(sampled), function(year) rmultinom(1, 50, caught[year, ]) / 50)))
yearly <- function(name, values) setNames(values, sprintf("%s[%d]", name, years))
truth <- c(truth, yearly("vulnerable_biomass", biomass), yearly("recruits", recruits), yearly("F", fishing))
save("truth.csv", variable = names(truth), value = signif(truth, 6))
