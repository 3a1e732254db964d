# Random `constraints` functions of three whole numbers, judged by enumeration through themselves.

pick <- function(...) {
  options <- substitute(list(...))
  eval(options[[1 + sample(length(options) - 1, 1)]], parent.frame())
}

random_mask <- function() {
  pick(sample(c(TRUE, FALSE), 3, TRUE), bquote(cost <= .(sample(5, 1))), quote(used), quote(!used))
}

# Code for three truth values.
random_truths <- function(depth) {
  inner <- function() random_truths(depth - 1)
  if (depth == 0) {
    side <- str2lang(sample(c("x", "rev(x)", "cumsum(x)", "x * cost - x[2]", "x - x[3:1]"), 1))
    limit <- sample(-1:5, 3, TRUE)
    return(pick(
      bquote(.(side) <= .(limit + 2)), bquote(.(side) >= .(limit - 4)),
      bquote(at_most(.(side), .(limit + 3))), bquote(unlist(Map(`<=`, .(side), .(limit + 3)))),
      bquote(replace(.(side) == .(limit), -.(sample(3, 1)), TRUE))
    ))
  }
  pick(
    bquote(.(inner()) & .(inner())), bquote(ifelse(.(random_mask()), .(inner()), .(inner()))),
    bquote(ifelse(.(random_mask()), .(inner()), TRUE)), bquote((.(inner()))[.(sample(3, 3, TRUE))]),
    bquote(if (flag) .(inner()) else .(inner())), bquote(pair(.(inner()), cost <= 3)$holds),
    bquote(sapply(1:3, function(i) (.(inner()))[i] && (.(inner()))[4 - i])),
    bquote(apply(cbind(.(inner()), .(inner())), 1, all)),
    bquote(unlist(Map(\(holds, use) if (use) holds else TRUE, .(inner()), .(random_mask())))),
    bquote(do.call(function(a, b, first) if (first) a else b, list(.(inner()), .(inner()), flag))),
    bquote(vapply(1:3, function(i) all((.(inner()))[1:i]), NA)),
    bquote((function() {
      holds <- .(inner())
      for (i in which(.(random_mask()))) holds[i] <- (.(inner()))[i]
      holds
    })())
  )
}

random_logic <- function() {
  part <- function() {
    truths <- random_truths(sample(0:3, 1, prob = c(2, 4, 4, 1)))
    pick(truths, bquote((.(truths))[.(random_mask())]), bquote(all(.(truths))))
  }
  data <- list(
    cost = sample(5, 3), used = sample(c(TRUE, FALSE), 3, TRUE), flag = runif(1) < 0.5,
    at_most = function(a, b) a <= b, pair = function(holds, use) list(use = use, holds = holds)
  )
  code <- pick(part(), bquote(list(a = .(part()), b = list(.(part())))), bquote(c(.(part()), TRUE)))
  as.function(c(formals(function(x) NULL), code), list2env(data, parent = globalenv()))
}

# "solved", or what went wrong. Every fourth function is also read without the compiler.
solve_random_logic <- function(seed) {
  set.seed(seed)
  level <- compiler::enableJIT(0)
  on.exit(compiler::enableJIT(level))
  constraints <- random_logic()
  value <- sample(-4:6, 3)
  points <- as.matrix(expand.grid(0:3, 0:3, 0:3)) + 0
  allowed <- apply(unname(points), 1, function(x) all(unlist(constraints(x))))
  f <- function(x) sum(value * x)
  run <- tryCatch(
    minimize(f, numeric(3), lower = 0, upper = 3, integer = TRUE, constraints = constraints),
    optimlab_error_nonlinear = function(e) NULL
  )
  if (is.null(run)) return("not compiled")
  best <- if (any(allowed)) min(points[allowed, , drop = FALSE] %*% value) else NA_real_
  if (run$status != if (any(allowed)) "optimal" else "infeasible") return("false status")
  if (!isTRUE(all.equal(run$f_opt, best))) return("false optimum")
  if (seed %% 4 != 0) return("solved")
  traced <- attr(minimize(f, numeric(3), constraints = in_r(constraints), K = 1), "constraints")
  for (at in c(sample(64, 4), head(which(allowed), 4))) {
    values <- lapply(traced, function(residuals) residuals(unname(points[at, ])))
    if (all(values$equality == 0, values$inequality <= 0) != allowed[[at]]) return("false in R")
  }
  "solved"
}
