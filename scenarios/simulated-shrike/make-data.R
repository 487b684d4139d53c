# Simulates this scenario's data, with base R and none of IpmGpu's code. Run it in this folder.
# The rates are from Table 4 of Schaub et al. The years and the amount of fieldwork are made up.
set.seed(1)
years <- 1991:2020
truth <- c(juvenile_survival = 0.057, adult_survival = 0.388, first_resighting = 0.154, adult_resighting = 0.486,
           mean_nest_success = 0.766, nest_success_sd = 0.677, brood_size = 4.287, brood_size_sd = 1.368,
           immigrants = 7.621)
rate <- as.list(truth)
counted <- !years %in% c(2003, 2011)
effort <- !years %in% c(1999, 2004:2006, 2013:2015)

success <- plogis(rnorm(length(years), qlogis(rate$mean_nest_success), rate$nest_success_sd))
females <- 6 + rpois(1, rate$immigrants)
for (t in seq_along(years)[-1]) {
  recruits <- females[t - 1] * success[t - 1] * rate$brood_size / 2 * rate$juvenile_survival
  females[t] <- rbinom(1, females[t - 1], rate$adult_survival) + rpois(1, recruits) + rpois(1, rate$immigrants)
}

found <- rep(seq_along(years), rbinom(length(years), females, 0.85))
above_one <- runif(length(found), pnorm(1, rate$brood_size, rate$brood_size_sd))
fledglings <- rbinom(length(found), 1, success[found]) * round(qnorm(above_one, rate$brood_size, rate$brood_size_sd))

history <- function(marked, is_juvenile) {
  seen <- as.integer(seq_along(years) == marked)
  for (t in seq_along(years)[-seq_len(marked)]) {
    first <- is_juvenile && t == marked + 1
    if (runif(1) > if (first) rate$juvenile_survival else rate$adult_survival) break
    seen[t] <- effort[t] * rbinom(1, 1, if (first) rate$first_resighting else rate$adult_resighting)
  }
  setNames(seen, paste0("y", years))
}
nestlings <- rep(found, rbinom(length(found), fledglings, 0.8))
adults <- rep(seq_along(years), effort * rbinom(length(years), 2 * females, 0.2))
marks <- data.frame(age = rep(c("juvenile", "adult"), c(length(nestlings), length(adults))),
                    year_marked = years[c(nestlings, adults)],
                    rbind(t(sapply(nestlings, history, TRUE)), t(sapply(adults, history, FALSE))))
key <- do.call(paste, marks)

save <- function(name, ...) write.csv(data.frame(...), file.path("data", name), row.names = FALSE, quote = FALSE)
save("counts.csv", year = years, count = ifelse(counted, rpois(length(years), females), NA))
save("broods.csv", year = years[found], fledglings = fledglings)
save("effort.csv", year = years, effort = as.integer(effort))
save("capture-histories.csv", frequency = as.vector(table(key)[unique(key)]), marks[!duplicated(key), ])
save("truth.csv", variable = c(names(truth), sprintf("females[%d]", years)), value = c(truth, females))
