lp_of <- function(...) read_lp(file_of(...))
optimum <- function(...) solve_milp(lp_of(...))$f_opt
nursery <- read_lp(system.file("extdata", "nursery.lp", package = "optimlab"))

test_that("each writer's dialect is read", {
  # With y whole and x + 2 y <= 7.5, x <= 2, the most of 3 x + 5 y is 4.5 + 15.
  dialects <- list(
    pulp = c(
      "\\* shop *\\", "Maximize", "OBJ: 3 x_(1,_'a') + 5 y", "Subject To",
      "_C1: x_(1,_'a') + 2 y <= 7.5",
      "Bounds", " x_(1,_'a') <= 2", " 0 <= y", "Generals", "y", "End"
    ),
    highs = c(
      "\\ File written by HiGHS .lp file handler", "max", " obj: +3 x +5 y ", "st",
      " r: +1 x +2 y <= +7.5",
      "bounds", " x <= 2", "bin", "gen", " y", "semi", "end"
    ),
    gurobi = c(
      "\\ Model shop",
      "\\ LP format - for model browsing. Use MPS format to capture full model detail.",
      "Maximize", "  3 x[a-b,1] + 5 y-z", "Subject To", " room[1]: x[a-b,1]", "   + 2 y-z",
      "   <= 7.5",
      "Bounds", " -infinity <= x[a-b,1] <= 2", "Generals", " y-z", "End"
    ),
    terse = "MAXIMISE 3x+5y s.t. x+2y<7.5 bounds x=<2 int y END",
    rearranged = c(
      "Maximum", "x + 2 * x - -5e0 y", "Such That", "7 >= x - 0.5 + y + y", "-1 <= x <= 2",
      "Lazy Constraints",
      "2 y <= 9 - x", "Integers", "y", "End"
    ),
    keywords = c(
      "Maximize", "obj: 3 end + 5 bin", "Subject To", "max: end + 2 bin <= 7.5",
      " end - 0 bin <= 2",
      "Bounds", " bin >= 0", "General", " bin", "End"
    )
  )
  for (lines in dialects) expect_equal(expect_silent(optimum(lines)), 19.5)
  expect_identical(c(lp_of(dialects$pulp)$name, lp_of(dialects$gurobi)$name), c("shop", "shop"))
})

test_that("bounds, binaries and semicontinuous variables mean what the format says", {
  model <- lp_of(
    "Min", "a + b + c + d + e + f + 2", "st", "Bounds", "a free", "-Inf <= b <= -1", "c = 3",
    "4 >= d >= 1", "e = 0",
    "Binaries", "e f", "End"
  )
  expect_identical(model$lower, c(-Inf, -Inf, 3, 1, 0, 0))
  expect_identical(model$upper, c(Inf, -1, 3, 4, 0, 1))
  expect_identical(model$constant, 2)
  least_above <- function(limit) {
    optimum(
      "Min", "x", "st", paste("x >=", limit), "x <= 50", "Bounds", "x >= 3", "Semi-continuous", "x",
      "End"
    )
  }
  expect_identical(vapply(c(0, 1, 4), least_above, 0), c(0, 3, 4))
})

test_that("what is not read is refused with its line, or warned of", {
  expect_line <- function(line, regexp, ...) {
    error <- expect_error(lp_of("Min", "x + y", "st", ...), regexp, class = "optimlab_error_file")
    expect_identical(error$line, line)
  }
  expect_warning(lp_of("Min", "x + y", "General", "x, y", "End"), "x,.*misspelt")
  expect_line(4, "quadratic", "x + [ y ^ 2 ] <= 1", "End")
  expect_line(4, "indicator", "c: b = 1 -> x <= 1", "End")
  expect_line(5, "SOS", "x <= 1", "SOS", "s1: S1:: x:1 y:2", "End")
  expect_line(4, "expected", "x y <= 1", "End")
  expect_line(4, "1234.5", "x <= 1,5", "End")
  expect_line(6, "free", "x <= 1", "Bounds", "y frei", "End")
  expect_line(4, "ends where", "x +")
  expect_warning(lp_of("Min", "x", "st", "x >= 1"), "no End", class = "optimlab_warning_lp")
  expect_warning(lp_of("Min", "x", "End", "Bounds"), "after End")
  expect_warning(lp_of("Min", "x", "\\* constant term = 4 *\\", "End"), "constant")
})

test_that("a file of another format is recognised", {
  sample <- function(name) system.file("extdata", name, package = "optimlab")
  expect_error(read_mps(sample("nursery.lp")), "read_lp", class = "optimlab_error_file")
  expect_error(read_lp(sample("bakery.mps")), "read_mps")
  expect_error(read_tsplib(sample("pipes.max")), "read_dimacs")
  expect_error(read_dimacs(sample("villages.tsp")), "read_tsplib")
  expect_error(read_dimacs(file_of("from,to", "1,2")), "read.csv")
  expect_error(lp_of("max: 3x + 2y;", "c1: x + y <= 4;"), "lp_solve")
})

random_model <- function() {
  lp <- random_lp()
  A <- unname(lp$A_mat)
  odd <- c(
    "a b", "e1", "End", "x[1]", "Bern->Z\u00fcrich", "1st", "~r_1", "100%", "free", "a_b",
    "~constant"
  )
  label <- function(count) make.unique(sample(odd, count, TRUE))
  lp_model(
    A, setNames(lp$b_vec / 3, label(nrow(A))), setNames(lp$c_vec * pi, label(ncol(A))),
    dir = lp$dir, maximize = lp$maximize, lower = lp$lower, upper = lp$upper, name = "trial",
    ranges = ifelse(lp$dir == "=", Inf, sample(c(Inf, 0.1, 7), nrow(A), TRUE)),
    constant = sample(c(0, 1 / 3), 1),
    integer = runif(ncol(A)) < 0.3
  )
}

test_that("a written model comes back the same", {
  withr::local_seed(1)
  path <- withr::local_tempfile(fileext = ".lp.gz")
  for (model in c(list(nursery), replicate(60, random_model(), FALSE))) {
    expect_identical(read_lp(write_lp(model, path)), model)
  }
})

test_that("GLPK, CBC and CLP solve what is written for them", {
  skip_if(any(Sys.which(c("glpsol", "cbc", "clp")) == ""))
  skip_on_cran()
  reported <- function(command, arguments, pattern) {
    lines <- grep(pattern, system2(command, arguments, stdout = TRUE), value = TRUE)
    as.numeric(sub(paste0(".*", pattern, " *(\\S+).*"), "\\1", lines[[1]]))
  }
  glpk <- function(...) reported("glpsol", c(..., "-o /dev/stdout"), "Objective: +\\S+ =")
  coin <- function(command, path) {
    reported(command, c(path, "-solve"), "(?:Objective value:|Optimal objective)")
  }
  short <- lp_model(rbind(c(2, 1), c(1, 3)), c(10, 15), c(3, 2), constant = 7)
  spaced <- nursery
  names(spaced$cost)[1] <- "fresh herbs"
  for (model in list(short, nursery, spaced)) {
    best <- solve_milp(model)$f_opt
    mps <- suppressWarnings(
      write_mps(model, withr::local_tempfile(fileext = ".mps"), portable = TRUE)
    )
    lp <- write_lp(model, withr::local_tempfile(fileext = ".lp"))
    expect_equal(
      c(glpk("--freemps", mps), coin("cbc", mps), solve_milp(read_mps(mps))$f_opt), rep(-best, 3)
    )
    expect_equal(coin("clp", mps), -solve_lp(model)$f_opt)
    expect_equal(c(glpk("--lp", lp), coin("cbc", lp)), rep(best, 2))
  }
})
