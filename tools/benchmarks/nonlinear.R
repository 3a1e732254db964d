# minimize() beside Ipopt on the smooth nonlinear programs of the Princeton library.
# lintr cannot see the helpers in common/.
# nolint start: object_usage_linter.

seconds_each <- 5

# The operators of AMPL's .nl format, in which Ipopt reads a model.
nl_binary <- c("+" = "o0", "-" = "o1", "*" = "o2", "/" = "o3", "^" = "o5")
nl_unary <- c("-" = "o16", abs = "o15", sqrt = "o39", log = "o43", exp = "o44")

# The lines of an expression, in prefix order. A long sum is too deep for recursion.
nl_expression <- function(code) {
  pending <- list(code)
  count <- 1
  lines <- character()
  while (count > 0) {
    code <- pending[[count]]
    name <- if (is.call(code)) as.character(code[[1]]) else ""
    operands <- if (!(name %in% c("", "["))) rev(as.list(code)[-1])
    line <- if (length(operands) > 0) {
      list(nl_unary, nl_binary)[[length(operands)]][name]
    } else {
      if (name == "") sprintf("n%.17g", code) else sprintf("v%d", code[[3]] - 1)
    }
    if (!is.na(line)) lines[[length(lines) + 1]] <- line
    pending[count - 1 + seq_along(operands)] <- operands
    count <- count - 1 + length(operands)
  }
  lines
}

nl_limits <- function(lower, upper) {
  kind <- ifelse(lower == upper, 4, (lower == -Inf) + 2 * (upper == Inf))
  number <- function(x, shown) ifelse(shown, sprintf(" %.17g", x), "")
  paste0(kind, number(lower, kind %in% c(0, 2, 4)), number(upper, kind <= 1))
}

write_nl <- function(problem, path) {
  rows <- if (!is.null(problem$constraints)) as.list(body(problem$constraints))[-1]
  signs <- vapply(rows, function(row) as.character(row[[1]]), "")
  trees <- lapply(rows, function(row) nl_expression(call("-", row[[2]], row[[3]])))
  goal <- nl_expression(body(problem$f))
  used <- function(tree) sort(unique(as.integer(substring(tree[startsWith(tree, "v")], 2))))
  pattern <- function(letter, k, columns) {
    if (length(columns) > 0) c(paste0(letter, k - 1, " ", length(columns)), paste(columns, 0))
  }
  columns <- lapply(trees, used)
  n <- length(problem$x)
  m <- length(rows)
  writeLines(con = path, c(
    "g3 1 1 0", paste(n, m, 1, 0, sum(signs == "==")), paste(m, 1), "0 0",
    paste(n * (m > 0), n, n * (m > 0)), "0 0 0 1", "0 0 0 0 0",
    paste(sum(lengths(columns)), length(used(goal))), "0 0", "0 0 0 0 0",
    unlist(Map(function(k, tree) c(paste0("C", k - 1), tree), seq_len(m), trees)),
    paste("O0", as.integer(problem$maximize)), goal,
    paste0("x", n), sprintf("%d %.17g", seq_len(n) - 1, problem$x),
    if (m > 0) c("r", nl_limits(ifelse(signs == "<=", -Inf, 0), ifelse(signs == ">=", Inf, 0))),
    "b", nl_limits(problem$lower, problem$upper),
    paste0("k", n - 1), sprintf("%d", cumsum(tabulate(unlist(columns) + 1L, n))[-n]),
    unlist(Map(pattern, "J", seq_len(m), columns)), pattern("G", 1, used(goal))
  ))
}

ipopt_run <- function(problem) {
  path <- tempfile(fileext = ".nl")
  on.exit(unlink(path))
  write_nl(problem, path)
  options <- c(paste0("max_wall_time=", seconds_each), "print_level=3", "wantsol=0")
  log <- suppressWarnings(system2(
    "ipopt", c(path, options), TRUE, TRUE, env = c("LD_LIBRARY_PATH=", "OMP_NUM_THREADS=1")
  ))
  seconds <- as.numeric(sub(".*= ", "", grep("^Total seconds in IPOPT", log, value = TRUE)))
  solved <- any(grepl("^EXIT: (Optimal Solution|Solved To Acceptable)", log))
  c(ipopt_solved = solved, ipopt = if (solved) seconds else seconds_each)
}

# A run of no steps takes as long as reading the model does.
our_run <- function(problem) {
  timed <- function(K) {
    started <- unclass(Sys.time())
    run <- suppressWarnings(suppressMessages(minimize(
      problem$f, problem$x, lower = problem$lower, upper = problem$upper,
      maximize = problem$maximize, constraints = problem$constraints, K = K,
      control = list(max_time = seconds_each, threads = 1)
    )))
    list(status = run$status, seconds = unclass(Sys.time()) - started)
  }
  whole <- timed(NULL)
  solved <- whole$status %in% c("converged", "optimal")
  seconds <- if (solved) whole$seconds - c(0, timed(1)$seconds) else rep(seconds_each, 2)
  c(solved = solved, whole = seconds[[1]], solving = max(seconds[[2]], 0))
}

function(data) {
  folder <- file.path(data, "nonlinear")
  source(file.path(folder, "read.R"), local = TRUE)
  runs <- vapply(dir(folder, "[.]txt[.]gz$", full.names = TRUE), function(path) {
    problem <- read_problem(path)
    c(our_run(problem), ipopt_run(problem))
  }, numeric(5))
  solved <- rowSums(runs[c("solved", "ipopt_solved"), ])
  report(
    paste("Solved, of", ncol(runs)), paste0(solved[[1]], "; Ipopt ", solved[[2]]), "more than Ipopt"
  )
  both <- runs["solved", ] & runs["ipopt_solved", ]
  for (chosen in list(TRUE, both)) {
    shifted_mean <- function(row) exp(mean(log(runs[row, chosen] + 0.01))) - 0.01
    among <- if (isTRUE(chosen)) "All problems" else "Those that both solve"
    report_speedup(among, shifted_mean("solving"), shifted_mean("ipopt"), "2x")
    report_speedup("  with our reading", shifted_mean("whole"), shifted_mean("ipopt"), "")
  }
}
# nolint end
