# solve_milp() with 10 seconds for each problem: on MIPLIB 3, on generated everyday models, and on
# any MPS files in DATA/everyday. The peer is HiGHS's own program, if `highs` is on the path.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.
for (file in c("model", "milp")) source(sprintf("tests/testthat/helper-%s.R", file))

seconds_each <- 10

# Each entrant runs with its defaults. It gives its best value, or NA, whether it claims that to be
# optimal, its time, and the gap to the best known value beyond which that claim is wrong.
our_plan <- function(model, threads = 2) {
  run <- solve_milp(model, control = list(max_time = seconds_each, threads = threads))
  stopifnot(!run$status %in% c("infeasible", "unbounded"))
  c(
    value = run$f_opt, proved = run$status == "optimal", seconds = as.numeric(run$t_eval),
    allowed = 1e-5
  )
}

highs_plan <- function(model) {
  files <- tempfile(fileext = c(".mps", ".txt"))
  on.exit(unlink(files))
  write_mps(model, files[[1]], portable = FALSE)
  writeLines(paste("log_file =", nullfile()), files[[2]])
  log <- suppressWarnings(system2(
    "highs", c("--time_limit", seconds_each, "--options_file", files[[2]], files[[1]]), TRUE
  ))
  field <- function(name) {
    line <- grep(paste0("^  ", name), log, value = TRUE)[[1]]
    strsplit(trimws(sub(name, "", line)), " ")[[1]][[1]]
  }
  value <- as.numeric(field("Primal bound"))
  c(
    value = if (is.finite(value)) value else NA, proved = field("Status") == "Optimal",
    seconds = as.numeric(field("Timing")), allowed = 1e-4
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

# All the models minimise. The gap is to the best value known, and 100% without a point.
compare_plans <- function(set_name, models, entrants, optima = Inf) {
  runs <- lapply(entrants, function(entrant) vapply(models, entrant, numeric(4)))
  best <- do.call(pmin, c(lapply(runs, function(run) run[1, ]), list(optima, na.rm = TRUE)))
  for (name in names(runs)) {
    run <- runs[[name]]
    gap <- pmin((run[1, ] - best) / pmax(1, abs(best), abs(run[1, ])), 1, na.rm = TRUE)
    proved <- run[2, ] == 1
    measured <- sprintf(
      "%d of %d proved, %d wrong, %d points, mean gap %.3f%%, %.2f s", sum(proved), length(models),
      sum(proved & gap > run[4, ]), sum(!is.na(run[1, ])), 100 * mean(gap),
      exp(mean(log(run[3, ] + 0.01))) - 0.01
    )
    report(paste0(set_name, ": ", name), measured, "ahead of HiGHS, none wrong")
    cat("  open:", sprintf("%s (%.2g%%)", names(models), 100 * gap)[!proved], fill = 100)
  }
}

function(data) {
  entrants <- list(solve_milp = our_plan)
  if (nzchar(Sys.which("highs"))) entrants$HiGHS <- highs_plan
  sets <- strsplit(Sys.getenv("OPTIMLAB_SETS", "miplib3 disguised generated everyday"), " ")[[1]]
  miplib <- read_benchmark_set(data, "miplib3")
  if ("miplib3" %in% sets) compare_plans("MIPLIB 3", miplib$models, entrants, miplib$optima)
  if ("disguised" %in% sets) {
    set.seed(1)
    others <- list(
      `one thread` = function(model) our_plan(model, 1),
      `shuffled and rescaled` = function(model) our_plan(shuffled_model(model))
    )
    compare_plans("MIPLIB 3", miplib$models, others, miplib$optima)
  }
  if ("generated" %in% sets) compare_plans("Generated", generated_models(1:2), entrants)
  files <- dir(file.path(data, "everyday"), "[.]mps", full.names = TRUE)
  if ("everyday" %in% sets && length(files) > 0) {
    compare_plans("Everyday", stats::setNames(lapply(files, read_mps), basename(files)), entrants)
  }
}
# nolint end
