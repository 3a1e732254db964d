# solve_milp() with 10 seconds for each problem: on MIPLIB 3, on generated everyday models, and on
# any MPS files in DATA/everyday. The peers are the programs `highs` and `scip`, if they are on the
# path. OPTIMLAB_SETS chooses among the sets, and can name two more, which take about an hour each:
# `miplib2017` gives 15 seconds to each model of DATA/miplib2017, and `long` gives 120 seconds on
# one thread to every fifth of them.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.
for (file in c("model", "milp")) source(sprintf("tests/testthat/helper-%s.R", file))

# Each entrant runs with its defaults, but for `threads` if that is given. It gives its best value,
# or NA, whether it claims that to be optimal or the model to be infeasible, its time, and the gap
# to the best known value beyond which that claim is wrong.
our_plan <- function(model, seconds, threads = NULL) {
  run <- solve_milp(model, control = c(list(max_time = seconds), threads = threads))
  stopifnot(run$status != "unbounded")
  c(
    value = if (is.finite(run$f_opt)) run$f_opt else NA,
    proved = run$status %in% c("optimal", "infeasible"), seconds = as.numeric(run$t_eval),
    allowed = 1e-5
  )
}

# What follows `name` on the first line of the log that starts with it.
logged <- function(log, name) {
  start <- paste0("^ *", name, "[ :]+")
  sub(start, "", grep(start, log, value = TRUE)[[1]])
}

logged_number <- function(log, name) {
  value <- as.numeric(sub(" .*", "", logged(log, name)))
  if (abs(value) < 1e20) value else NA
}

highs_plan <- function(model, seconds, threads = NULL) {
  files <- tempfile(fileext = c(".mps", ".txt"))
  on.exit(unlink(files))
  write_mps(model, files[[1]], portable = FALSE)
  writeLines(c(paste("log_file =", nullfile()), sprintf("threads = %d", threads)), files[[2]])
  log <- suppressWarnings(system2(
    "highs", c("--time_limit", seconds, "--options_file", files[[2]], files[[1]]), TRUE
  ))
  log <- log[-seq_len(match("Solving report", log))]
  c(
    value = logged_number(log, "Primal bound"),
    proved = logged(log, "Status") %in% c("Optimal", "Infeasible"),
    seconds = logged_number(log, "Timing"), allowed = 1e-4
  )
}

# SCIP always searches in one thread.
scip_plan <- function(model, seconds, threads = NULL) {
  file <- tempfile(fileext = ".mps")
  on.exit(unlink(file))
  write_mps(model, file, portable = FALSE)
  commands <- paste("set limits time", seconds, "read", file, "optimize quit")
  log <- system2("scip", c("-c", shQuote(commands)), TRUE)
  c(
    value = logged_number(log, "Primal Bound"),
    proved = grepl("optimal solution found|\\[infeasible", logged(log, "SCIP Status")),
    seconds = logged_number(log, "Solving Time \\(sec\\)"), allowed = 1e-5
  )
}

everyday_kinds <- list(
  colouring = function() model_stated(colouring_stated(random_edges(45, 0.25), 9)),
  job_shop = function() random_job_shop(12, 8),
  network = function() random_network_design(40, 240),
  lot_sizing = function() {
    demand <- matrix(sample(0:120, 10 * 15, TRUE), 10)
    stocked_plan(demand, sample(3, 10, TRUE), sample(200:800, 10), max(colSums(demand)))
  },
  bin_packing = function() model_stated(bin_packing_stated(sample(25:70, 60, TRUE), 150, 26)),
  assignment = function() {
    hours <- matrix(sample.int(100, 600, TRUE), 10)
    cost <- 111 - hours + sample(-10:10, 600, TRUE)
    model_stated(general_assignment_stated(cost, hours, floor(0.08 * rowSums(hours))))
  },
  tour = function() {
    model_stated(tour_stated(round(as.matrix(stats::dist(matrix(stats::runif(60, 0, 500), 30))))))
  }
)

generated_models <- function(seeds) {
  unlist(lapply(everyday_kinds, function(kind) {
    lapply(seeds, function(seed) {
      set.seed(seed)
      kind()
    })
  }), FALSE)
}

# All the models minimise. The gap is to the best value known, as a share of the larger of the two,
# and 100% without a point. An optimum of NA marks an infeasible model, which has no gap.
compare_plans <- function(set_name, models, entrants, optima = Inf, seconds = 10, ...) {
  runs <- lapply(entrants, function(entrant) vapply(models, entrant, numeric(4), seconds, ...))
  feasible <- rep_len(!is.na(optima), length(models))
  best <- do.call(pmin, c(lapply(runs, function(run) run[1, ]), list(optima, na.rm = TRUE)))
  for (name in names(runs)) {
    run <- runs[[name]]
    excess <- run[1, ] - best
    gap <- pmin(ifelse(excess < 1e-6, 0, excess / pmax(abs(best), abs(run[1, ]))), 1, na.rm = TRUE)
    proved <- run[2, ] == 1
    found <- !is.na(run[1, ])
    measured <- sprintf(
      "%d of %d proved, %d wrong, %d of %d points, mean gap %.3f%%, %.2f s", sum(proved),
      length(models), sum(ifelse(feasible, proved & gap > run[4, ], found)), sum(found),
      sum(feasible), 100 * mean(gap[feasible]), exp(mean(log(run[3, ] + 0.01))) - 0.01
    )
    report(paste0(set_name, ": ", name), measured, "ahead of the peers, none wrong")
    open <- ifelse(feasible, sprintf("%s (%.3g%%)", names(models), 100 * gap), names(models))
    cat("  open:", open[!proved], fill = 100)
  }
}

compare_on_miplib3 <- function(data, sets, entrants) {
  miplib <- read_benchmark_set(data, "miplib3")
  if ("miplib3" %in% sets) compare_plans("MIPLIB 3", miplib$models, entrants, miplib$optima)
  if ("disguised" %in% sets) {
    set.seed(1)
    others <- list(
      `one thread` = function(model, seconds) our_plan(model, seconds, 1),
      `shuffled and rescaled` = function(model, seconds) our_plan(shuffled_model(model), seconds)
    )
    compare_plans("MIPLIB 3", miplib$models, others, miplib$optima)
  }
}

compare_on_miplib2017 <- function(data, sets, entrants) {
  miplib <- read_benchmark_set(data, "miplib2017")
  if ("miplib2017" %in% sets) {
    compare_plans("MIPLIB 2017, 15 s", miplib$models, entrants, miplib$optima, 15)
  }
  if ("long" %in% sets) {
    fifth <- seq(1, length(miplib$models), 5)
    compare_plans(
      "MIPLIB 2017, 120 s", miplib$models[fifth], entrants, miplib$optima[fifth], 120, threads = 1
    )
  }
}

function(data) {
  entrants <- list(solve_milp = our_plan)
  if (nzchar(Sys.which("highs"))) entrants$HiGHS <- highs_plan
  if (nzchar(Sys.which("scip"))) entrants$SCIP <- scip_plan
  sets <- strsplit(Sys.getenv("OPTIMLAB_SETS", "miplib3 disguised generated everyday"), " ")[[1]]
  if (any(c("miplib3", "disguised") %in% sets)) compare_on_miplib3(data, sets, entrants)
  if (any(c("miplib2017", "long") %in% sets)) compare_on_miplib2017(data, sets, entrants)
  if ("generated" %in% sets) compare_plans("Generated", generated_models(1:2), entrants)
  files <- dir(file.path(data, "everyday"), "[.]mps", full.names = TRUE)
  if ("everyday" %in% sets && length(files) > 0) {
    compare_plans("Everyday", stats::setNames(lapply(files, read_mps), basename(files)), entrants)
  }
}
# nolint end
