# Converts the archive of Keller, Goldstein, Skare and de Valpine (Zenodo 10.5281/zenodo.16995755) to the
# tables that the scenarios in this folder read. Needs only base R.
#
#   Rscript convert-archive.R ARCHIVE/data/model_data DATA

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) != 2) {
  stop("usage: Rscript convert-archive.R ARCHIVE/data/model_data DATA", call. = FALSE)
}

read <- function(name) {
  path <- file.path(arguments[1], paste0(name, ".rds"))
  if (!file.exists(path)) {
    stop(path, " does not exist. Name the archive's data/model_data folder.", call. = FALSE)
  }
  readRDS(path)
}

write <- function(table, folder, name) {
  dir.create(file.path(arguments[2], folder), recursive = TRUE, showWarnings = FALSE)
  write.csv(table, file.path(arguments[2], folder, name), row.names = FALSE, quote = FALSE)
}

first_year <- 2020
sizes <- read("x")

# Drayton Harbor. The arrays are [occasion, trap, year], padded past each year's occasions and each occasion's traps.
traps_set <- read("totalo")
occasions <- read("totalt")
cells <- do.call(rbind, lapply(seq_along(occasions), function(year) {
  counts <- traps_set[seq_len(occasions[year]), year]
  cbind(occasion = rep(seq_along(counts), counts), trap = sequence(counts), year = year)
}))

is_gear <- cbind(Fukui = read("f_index")[cells], Minnow = read("m_index")[cells], Shrimp = read("s_index")[cells])
stopifnot(rowSums(is_gear) == 1)
write(
  data.frame(
    set_id = seq_len(nrow(cells)),
    year = first_year + cells[, "year"] - 1,
    # The archive counts half-months from 1 March, and the season starts on 1 April.
    period = read("index")[cells[, c("occasion", "year")]] - 2,
    gear = colnames(is_gear)[max.col(is_gear)],
    soak_days = read("soak_days")[cells]
  ),
  "drayton-harbor", "traps.csv"
)

catch <- expand.grid(class = seq_along(sizes), set_id = seq_len(nrow(cells)))
catch$size <- sizes[catch$class]
catch$count <- read("counts")[cbind(cells[catch$set_id, ], catch$class)]
write(catch[catch$count > 0, c("set_id", "size", "count")], "drayton-harbor", "catch.csv")

# Mark-recapture with Fukui traps. Counts are [occasion, size]; nothing is recaptured at the first occasion
# or marked at the last. Times are fractions of a 365-day year.
write_marks <- function(folder, times, marked, recaptured, trap_days) {
  marks <- expand.grid(size = sizes, occasion = seq_along(times))
  marks$day <- round(365 * times[marks$occasion])
  marks$marked <- as.vector(t(rbind(marked, 0)))
  marks$recaptured <- as.vector(t(rbind(0, recaptured)))
  seen <- marks$marked + marks$recaptured > 0
  write(marks[seen, c("occasion", "day", "size", "marked", "recaptured")], folder, "marks.csv")
  write(data.frame(occasion = seq_along(times)[-1], gear = "Fukui", trap_days = trap_days), folder, "effort.csv")
}

write_marks("seadrift-lagoon", read("mc_index_sl"), read("n1_mc_sl"), read("m2_mc_sl"), read("totalo_mc_sl"))
write_marks(
  "roche-cove", read("mc_index_rc"), read("roche_mc_mark"), read("roche_mc_catch"), read("roche_mc_totalo")$n[-1]
)

ages <- read("growth_data")
write(data.frame(age = ages$age, size = ages$CW, year = ages$year_index), "size-at-age", "size-at-age.csv")
