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

test_that("what is not read is refused with its line", {
  expect_line <- function(line, regexp, ...) {
    error <- expect_error(lp_of("Min", "x + y", "st", ...), regexp, class = "optimlab_error_file")
    expect_identical(error$line, line)
  }
  expect_line(5, "x,.*neither", "General", "x, y", "End")
  expect_line(4, "quadratic", "x + [ y ^ 2 ] <= 1", "End")
  expect_line(4, "indicator", "c: b = 1 -> x <= 1", "End")
  expect_line(5, "SOS", "x <= 1", "SOS", "s1: S1:: x:1 y:2", "End")
  expect_line(4, "expected", "x y <= 1", "End")
  expect_line(4, "1234.5", "x <= 1,5", "End")
  expect_line(6, "free", "x <= 1", "Bounds", "y frei", "End")
  for (row in c("2\u00a0x <= 1", "x >= \u22123", "x >= \u20133", "2\u00d7x <= 1")) {
    expect_line(4, "typeset", row, "End")
  }
  expect_line(4, "ends where", "x +")
  expect_line(4, "without End", "x >= 1")
  expect_line(5, "after End", "End", "Bounds")
  expect_line(7, "nothing limits", "Bounds", "x >= 3", "Semi-continuous", "x", "End")
})

test_that("GLPK's constant is read from its comment", {
  with_constant <- function(text) {
    optimum("Min", "x", paste("\\* constant term =", text, "*\\"), "st", "x >= 2", "End")
  }
  expect_identical(expect_silent(with_constant("-1e+02")), -98)
  expect_error(with_constant("1OO"), "constant term", class = "optimlab_error_file")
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

test_that("a file that is cut short anywhere is refused", {
  bytes <- readBin(write_lp(nursery, withr::local_tempfile()), "raw", 1e4)
  path <- withr::local_tempfile()
  for (kept in seq(0, length(bytes) - 2, by = 3)) {
    writeBin(bytes[seq_len(kept)], path)
    expect_error(read_lp(path), class = "optimlab_error_file")
  }
  expect_identical(read_lp(write_lp(nursery, withr::local_tempfile(fileext = ".gz"))), nursery)
})

test_that("a misspelt name is refused, and an unused variable is not", {
  declaring <- function(...) lp_of("Max", "chairs + x1", "st", "2 chairs + x1 <= 3", ..., "End")
  for (section in c("General", "Binary", "Semi-continuous")) {
    error <- expect_error(declaring(section, "x2"), "x2", class = "optimlab_error_file")
    expect_identical(error$line, 6)
  }
  for (slip in c("chair", "Chairs", "chiars", "cheirs")) {
    expect_error(declaring("Bounds", paste(slip, "<= 1")), "change it to \"chairs\"")
  }
  spare <- declaring("General", "x2", "Bounds", "x2 <= 4", "z free")
  expect_named(spare$cost, c("chairs", "x1", "x2", "z"))
})

test_that("a range keeps both of its limits", {
  for (far in c(1e9, 1e12, 1e15, 1e20)) {
    expect_identical(optimum("Min", "x", "st", paste("0.001 <= x <=", far), "End"), 0.001)
    expect_identical(
      optimum("Max", "x", "st", paste("-0.001 >= x >=", -far), "Bounds", "x free", "End"), -0.001
    )
  }
  expect_identical(lp_of("Min", "x", "st", "1 <= x <= 4", "End")$dir, "<=")
})

test_that("a level of laziness is no coefficient, and 1e20 is no limit", {
  lazy <- function(...) optimum("Max", "x", "st", "x <= 10", ..., "End")
  expect_identical(lazy("Lazy Constraints 2", "x + y <= 4"), 4)
  expect_identical(lazy("Lazy Constraints 3", "d: x + y <= 4"), 4)
  expect_identical(lazy("Lazy Constraints 2 x + y <= 4"), 2)
  expect_identical(expect_silent(lazy("User Cuts", "2 x <= 4")), 2)
  open <- lp_of(
    "Max", "x", "st", "x <= 1e20", "x >= -1e25", "-1e20 <= x <= 5", "x >= 1e21", "Bounds",
    "-1e20 <= x <= 1e+20", "End"
  )
  expect_identical(
    c(unname(open$rhs), open$ranges[[3]], open$lower, open$upper),
    c(Inf, -Inf, 5, 1e21, Inf, -Inf, Inf)
  )
})

test_that("stray text does not become a variable", {
  model <- function(goal, limit) {
    lp_of("Maximize", goal, "Subject To", paste("c: 2 x + y <=", limit), "End")
  }
  for (limit in c("10;", "10 kg", "14%", "1O")) {
    error <- expect_error(model("3 x + 2 y", limit), "only after", class = "optimlab_error_file")
    expect_identical(error$line, 4)
  }
  for (goal in c("3 x + 2 y;", "3 x + y/2")) {
    expect_error(model(goal, 10), "of its own", class = "optimlab_error_file")
  }
  expect_named(model("3 x + 2 y - z", "10 + z")$cost, c("x", "y", "z"))
})
