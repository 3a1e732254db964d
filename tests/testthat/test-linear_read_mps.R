bakery_file <- system.file("extdata", "bakery.mps", package = "optimlab")
bakery_lines <- readLines(bakery_file)

read_bytes <- function(bytes, ...) {
  path <- withr::local_tempfile()
  writeBin(bytes, path)
  read_mps(path, ...)
}

read_lines <- function(..., end = "\n") read_bytes(charToRaw(paste0(c(...), end, collapse = "")))

round_trip <- function(model, ..., fileext = ".mps") {
  read_mps(write_mps(model, withr::local_tempfile(fileext = fileext), ...), ...)
}

test_that("the example is the model that it describes", {
  A <- rbind(FLOUR = c(BREAD = 4, CAKE = 3, SECOND = 0), OVEN = c(1, 2.5, -6), COUNTER = c(1, 1, 0))
  expected <- lp_model(A, c(38, 12, 6), c(30, 55, -70),
    dir = c("<=", "<=", ">="), lower = c(2, 0, 0), upper = c(Inf, 8, 1), integer = 2:3,
    ranges = c(Inf, Inf, 5), constant = -40, name = "BAKERY"
  )
  expect_identical(read_mps(bakery_file), expected)
  expect_identical(read_mps(bakery_file, "fixed"), expected)
})

test_that("line ends, marks and layout make no difference", {
  expected <- read_mps(bakery_file)
  text <- paste(bakery_lines, collapse = "\r\n")
  expect_identical(read_lines(bakery_lines, end = "\r"), expected)
  expect_identical(read_bytes(c(as.raw(c(239, 187, 191)), charToRaw(text))), expected)
  expect_identical(
    read_lines(gsub(" +", "\t", trimws(bakery_lines)), "", "notes after the end"), expected
  )
  expect_identical(
    read_lines(sub("^    (RHS|RANGE) ", " ", sub("BOUND ", "", bakery_lines))), expected
  )
})

test_that("fixed form allows spaces in names", {
  model <- read_lines(gsub("BREAD", "BR AD", gsub("OVEN", "OV N", bakery_lines)))
  expect_identical(
    dimnames(as.matrix(model)), list(c("FLOUR", "OV N", "COUNTER"), c("BR AD", "CAKE", "SECOND"))
  )
  expect_identical(round_trip(model), model)
  expect_identical(round_trip(model, "fixed"), model)
})

test_that("ranges, extra N rows and every bound type follow the conventions", {
  types <- c("UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI")
  model <- read_lines(
    "OBJSENSE MAXIMIZE", "ROWS", " N f", " N other", " E up", " E down", " L less", " G more",
    "COLUMNS",
    paste("", types, "f 1 other 9"), " m 'MARKER' 'INTORG'", " plain up 1D1", "RHS",
    " b up 1 other 3",
    "RANGES", " r up 2 down -2", " r less -3 more 4", "BOUNDS", paste("", types, "b", types, 5),
    "ENDATA"
  )
  expect_identical(row_limits(model), list(lower = c(1, -2, -3, 0), upper = c(3, 0, 0, 4)))
  expect_identical(model$lower, c(0, 5, 5, -Inf, -Inf, 0, 0, 5, 0, 0))
  expect_identical(model$upper, c(5, Inf, 5, Inf, Inf, Inf, 1, Inf, 5, 1))
  expect_identical(which(model$integer), 7:10)
  expect_identical(model$entries$value, 10)
  expect_true(model$maximize)
})

test_that("a semicontinuous variable is zero or within its bounds", {
  least_above <- function(limit) {
    solve_milp(read_lines(
      "ROWS", " N f", " G r", "COLUMNS", " x f 1 r 1", "RHS", paste(" b r", limit),
      "BOUNDS", " LO b x 3", " SC b x 8", "ENDATA"
    ))$f_opt
  }
  expect_identical(vapply(c(0, 1, 4, 9), least_above, 0), c(0, 3, 4, NA))
})

test_that("a negative upper bound frees the lower one", {
  expect_warning(
    model <- read_lines(sub("CAKE      8", "CAKE      -8", bakery_lines)), "negative upper"
  )
  expect_identical(model$lower[[2]], -Inf)
})

test_that("a limit of 1e20 is no limit, and a long number keeps its digits", {
  model <- read_lines(
    "ROWS", " N f", " L a", " G b", " L c", "COLUMNS", " x a 1 b 1",
    paste0(" x c 0.", strrep("3", 80)), "RHS", " s a 1e20 b 0.001", " s c 1e20", "RANGES",
    " s b 1e20 c 1e20", "BOUNDS", " LO s x -1e20", " UP s x 1e21", "ENDATA"
  )
  expect_identical(c(unname(model$rhs), model$ranges), c(Inf, 0.001, 1e20, Inf, Inf, 1e20))
  expect_identical(c(model$lower, model$upper, model$entries$value[[3]]), c(-Inf, Inf, 1 / 3))
})

test_that("a malformed file is refused with its line", {
  expect_line <- function(line, from, to, regexp) {
    lines <- replace(bakery_lines, line, sub(from, to, bakery_lines[line]))
    error <- expect_error(read_lines(lines), regexp, class = "optimlab_error_file")
    expect_identical(error$line, line)
  }
  expect_line(7, "L ", "Q ", "type of a row")
  expect_line(8, "OVEN", "FLOUR", "twice")
  expect_line(11, "30 ", "3,0", "expected a number")
  expect_line(12, "OVEN ", "FLOUR", "two values")
  expect_line(12, "OVEN", "OVAL", "not in ROWS")
  expect_line(20, "RHS  ", "OTHER", "sets \"RHS\" and \"OTHER\"")
  expect_line(21, "RANGES", "INDICATORS", "not supported")
  expect_line(25, "UP", "XX", "bound type")
  expect_line(27, "ENDATA", "", "without ENDATA")
  expect_bad_argument(read_mps(tempfile()), "path", "no such file")
  expect_bad_argument(read_mps(NA), "path")
  expect_bad_argument(read_bytes(raw()), "path")
  expect_bad_argument(read_lines(strrep("x", 1e5)), "path", "10,000")
})

test_that("damaged files give a model or a classed error", {
  withr::local_seed(1)
  bytes <- readBin(bakery_file, "raw", 1e4)
  outcomes <- replicate(300, {
    damaged <- replace(
      bytes, sample.int(length(bytes), 2), as.raw(sample(c(0:255, rep(c(10, 32, 48:57), 20)), 2))
    )
    tryCatch(
      class(suppressWarnings(read_bytes(damaged))), optimlab_error_file = function(e) "refused"
    )
  })
  expect_setequal(outcomes, c("lp_model", "refused"))
})

test_that("the round trip loses nothing", {
  withr::local_seed(2)
  for (k in 1:30) {
    model <- disguised(random_sparse_model(5, 6, runif(6) < 0.4), 8)
    names(model$cost) <- paste0(c("x", "RHS", "a_rather_long_name", "\u00e9", "N", "1"), c("", k))
    names(model$rhs) <- c("COST", "RHS", "ENDATA", "r", "BOUND")
    model$upper[[1]] <- -1
    expect_identical(round_trip(model, fileext = if (k %% 2 == 0) ".gz" else ".mps"), model)
  }
  expect_identical(round_trip(read_mps(bakery_file), "fixed"), read_mps(bakery_file))
  expect_identical(round_trip(lp_model(matrix(0, 0, 1), numeric(), 0))$cost, 0)
  expect_bad_argument(round_trip(model, "fixed"), "format")
  expect_bad_argument(write_mps(model, file.path(tempfile(), "none.mps")), "path")
})

test_that("GLPK reads what is written", {
  skip_if_not_installed("Rglpk")
  model <- read_mps(bakery_file)
  model[c("maximize", "cost", "constant")] <- list(FALSE, -model$cost, 0)
  for (type in c("MPS_fixed", "MPS_free")) {
    peer <- Rglpk::Rglpk_read_file(write_mps(model, withr::local_tempfile()), type)
    expect_equal(as.vector(as.matrix(peer$objective)), unname(model$cost))
    expect_equal(peer$bounds$upper$val, model$upper)
  }
})

test_that("other writers' habits are read", {
  rows <- c("ROWS", " N  f", " L  r")
  columns <- c(
    "COLUMNS", "    x         f         -1             r         1", "    y         f         -2"
  )
  rest <- c("              r         1", "RHS", "    b         r         10", "BOUNDS")
  optimum <- function(...) solve_milp(read_lines(..., "ENDATA"))$f_opt
  expect_equal(optimum(rows, columns, rest), -20)
  expect_equal(optimum("*SENSE:Maximize", rows, columns, rest), 0)
  expect_equal(optimum(paste(c(rows, columns, rest), "$a note"), "$another", " UP b y 4 $cap"), -14)
  expect_equal(optimum(rows, " L $c", columns, " y $c 2", rest[1:3], " b $c 6"), -13)
  expect_equal(optimum(rows, "LAZYCONS", " L c", columns, " y c 2", rest[1:3], " b c 6"), -13)
  expect_equal(optimum(rows, "LAZYCONS 2", " L c", columns, " y c 2", rest[1:3], " b c 6"), -13)
  for (bound in c(" SC b y 1e30", " SC b y 1e20", " SC b y")) {
    expect_equal(expect_silent(optimum(rows, columns, rest, " LO b y 2", bound)), -20)
    expect_equal(optimum(rows, columns, rest, " LO b y 11", bound), -10)
  }
  expect_error(optimum(rows, columns, rest[1:3], " b f 3 f 5"), "value already")
  expect_error(optimum(rows, columns, rest, "ENDATA", "NAME", "QUADOBJ"), "QUADOBJ")
  expect_error(optimum(rows, columns, rest, "ENDATA", "RANGES"), "RANGES")
  expect_silent(optimum(rows, columns, rest, "ENDATA", "Some notes follow."))
})

test_that("a lost heading or marker is noticed", {
  model <- lp_model(rbind(c(2, 1), c(1, 3)), c(10, 14), c(x = 3, y = 2), integer = TRUE)
  lines <- readLines(write_mps(model, withr::local_tempfile()))
  for (lost in c("^RHS$", "INTORG")) {
    expect_error(read_mps(file_of(lines[!grepl(lost, lines)])), class = "optimlab_error_file")
  }
})

test_that("of alternative sets the first is read, and sets that may both apply are refused", {
  with_limits <- function(...) {
    read_mps(file_of(
      "ROWS", " N cost", " L a", " L b", "COLUMNS", " x cost 1 a 1", " x b 1", "RHS", ..., "ENDATA"
    ))
  }
  expect_warning(model <- with_limits(" y80 a 1 b 2", " y85 b 5"), class = "optimlab_warning_mps")
  expect_identical(model$rhs, c(a = 1, b = 2))
  expect_error(with_limits(" r1 a 1", " r2 b 5"), "10.*one name", class = "optimlab_error_file")
})
