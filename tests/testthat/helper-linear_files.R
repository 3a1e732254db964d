file_of <- function(...) {
  path <- tempfile()
  writeLines(c(...), path, useBytes = TRUE)
  path
}

awkward_names <- c(
  "RHS", "rhs", "BOUND", "BOUNDS", "RANGE", "RANGES", "ENDATA", "NAME", "OBJSENSE", "MAX", "COST",
  "MARKER", "'MARKER'", "SOS", "S1", "S2", "N", "UP", "FR", "FREE", "End", "st", "s.t.", "bin",
  "Subject To", "general", "objective", "inf", "Infinity", "inflow", "nan", "nanny", "NA", "e",
  "e12", "E1", "1", "1e5", "0x1p3", ".5", "-", "+", "*", "$x", "a$b", "a b", "a_b", " a", "a\tb",
  "x[1,2]", "x-y", "a:b", "a/b", "a<=b", "100%", "%41", "\\", "\"", "#", ";", "x1", "x2", "r1", "",
  "~r_1", "~const", "~constant", "~none", "Z\u00fcrich", "\u65e5\u672c", "eight_ch", "nine_char",
  "x\nENDATA\nEnd", "x\r* ~negated objective", "\\* constant term = 9 *\\", strrep("long", 30),
  strrep("long", 400), strrep("\u00e9", 200)
)

# Has each thing on which the readers of files differ.
random_file_model <- function(names = awkward_names) {
  m <- sample(0:5, 1, prob = c(1, 4, 4, 4, 4, 4))
  n <- sample.int(6, 1)
  A <- matrix(sample(c(-3:4, 0.5), m * n, TRUE) * rbinom(m * n, 1, 0.6), m, n)
  lower <- sample(c(0, -7, 1, -2.5, -Inf), n, TRUE, c(5, 1, 1, 1, 1))
  upper <- pmax(lower, -4) + sample(c(Inf, 0, 1, 2.75, 6), n, TRUE, c(2, 0.5, 2, 2, 3))
  dir <- sample(c("<=", "=", ">="), m, TRUE, c(3, 1, 2))
  way <- unname(c("<=" = 1, "=" = 0, ">=" = -1)[dir])
  room <- ifelse(way == 0, 0, way * sample(c(0, 1.25, 3, Inf), m, TRUE, c(1, 3, 3, 1)))
  unit <- sample(c(1, pi), 1)
  model <- lp_model(
    A, drop(A %*% pmin(pmax(sample(-2:3, n, TRUE), ceiling(lower)), upper)) + room,
    sample(-4:4, n, TRUE) * unit,
    dir = if (m > 0) dir else "<=", maximize = runif(1) < 0.5, lower = lower, upper = upper,
    integer = runif(n) < sample(c(0, 0.5), 1), constant = sample(c(0, 100, -unit), 1),
    ranges = if (m > 0) ifelse(way == 0, Inf, sample(c(Inf, Inf, 0, 4.5), m, TRUE)) else Inf,
    name = sample(c("", "plan", names), 1)
  )
  if (runif(1) < 0.85) names(model$cost) <- sample(names, n)
  if (runif(1) < 0.85 && m > 0) names(model$rhs) <- sample(names, m)
  model
}

# For each program, its arguments and a function from the lines of its solution to the optimum's
# `value` and `x`, which is named or in the file's order. That gives NULL if there is no optimum.
peer_programs <- local({
  word <- function(lines, k) vapply(strsplit(trimws(lines), " +"), `[`, "", k)
  number_after <- function(lines, lead) {
    as.numeric(sub(paste0("^", lead), "", grep(paste0("^", lead), lines, value = TRUE)))
  }
  named <- function(lines, k) stats::setNames(as.numeric(word(lines, k + 1)), word(lines, k))
  list(
    glpsol = list(
      arguments = function(path, out) {
        c(if (endsWith(path, ".lp")) "--lp" else "--freemps", path, "--nointopt", "-w", out)
      },
      optimum = function(lines) {
        value <- number_after(lines, "s (mip \\d+ \\d+ o|bas \\d+ \\d+ f f) ")
        x <- word(grep("^j ", lines, value = TRUE), if (any(startsWith(lines, "s mip"))) 3 else 4)
        if (length(value) > 0) list(value = value, x = as.numeric(x))
      }
    ),
    cbc = list(
      arguments = function(path, out) c(path, "preprocess off solve solution", out),
      optimum = function(lines) {
        value <- number_after(lines, "Optimal - objective value")
        if (length(value) > 0) list(value = value, x = named(lines[-1], 2))
      }
    ),
    highs = list(
      arguments = function(path, out) c(path, "--solution_file", out),
      optimum = function(lines) {
        if (lines[[2]] != "Optimal") return(NULL)
        at <- grep("^# Columns", lines)[[1]]
        columns <- lines[at + seq_len(number_after(lines[[at]], "# Columns"))]
        list(value = number_after(lines, "Objective "), x = named(columns, 1))
      }
    ),
    scip = list(
      arguments = function(path, out) {
        c("-c", shQuote(paste("read", path, "optimize write solution", out, "quit")))
      },
      optimum = function(lines) {
        if (!grepl("optimal solution found", lines[[1]])) return(NULL)
        list(value = number_after(lines, "objective value:"), x = named(lines[-(1:2)], 1))
      }
    )
  )
})

# What a program makes of a file: NULL if it finds no optimum, or NA if it writes no solution.
peer_optimum <- function(program, path) {
  path <- normalizePath(path, "/")
  withr::local_dir(withr::local_tempdir())
  # R's own libraries can clash with those of a program from elsewhere.
  withr::local_envvar(LD_LIBRARY_PATH = NA, LD_PRELOAD = NA)
  peer <- peer_programs[[program]]
  system2(program, peer$arguments(path, "solution.txt"), FALSE, FALSE, timeout = 20)
  if (file.exists("solution.txt")) peer$optimum(readLines("solution.txt")) else NA
}

# Whether a program finds in the written file a plan that has the `best` value for the model itself.
peer_agrees <- function(program, path, model, best) {
  found <- peer_optimum(program, path)
  if (!is.list(found)) return(FALSE)
  is_lp <- endsWith(path, ".lp")
  bare <- file_of(grep("^[*\\\\]", readLines(path), value = TRUE, invert = TRUE))
  labels <- names((if (is_lp) read_lp else read_mps)(bare)$cost)
  x <- unname(found$x[if (is.null(names(found$x))) seq_along(labels) else labels])
  x[is.na(x)] <- 0
  values <- c(
    sum(model$cost * x) + model$constant, found$value * if (model$maximize && !is_lp) -1 else 1
  )
  model$rhs <- pmin(pmax(model$rhs, -1e29), 1e29)
  is_feasible_point(model, x, 1e-5) && all(abs(x - round(x))[model$integer] < 1e-5) &&
    all(abs(values - best) < 1e-4)
}
