// The functions that become routines, with what R does around their numerical work.
#include "bridge/translator/entries.h"

namespace optimlab::translator {

namespace {

// Time is one more state, so that the output times may depend on the point too. The options that
// are named here and not used bear on how deSolve gets its answer, and not on that answer.
constexpr const char* kOde = R"(function(y, times, func, parms = NULL, method = "lsoda", ...,
    rtol = 1e-6, atol = 1e-6, events = NULL, hmax = NULL, hini = 0, maxsteps, jacfunc, jactype) {
  func <- .function(func)
  if (any(names(list(...)) %in% c("rootfunc", "nroot", "verbose", "tcrit", "ynames", "dllname",
      "forcings", "lags", "mass", "mf", "hmin", "nout", "outnames", "dy", "res"))) .unsupported()
  if (!is.null(method) && !is.character(method)) .unsupported()
  if (identical(method, "iteration")) .unsupported("the method \"iteration\" does not compile")
  method <- match.arg(method, c("lsoda", "lsode", "lsodes", "lsodar", "vode", "daspk", "euler",
    "rk4", "ode23", "ode45", "radau", "bdf", "bdf_d", "adams", "impAdams", "impAdams_d"))
  if (length(times) < 2 || !is.null(dim(y))) .unsupported()
  labels <- names(y)
  y <- as.double(y)
  times <- as.double(times)
  n <- length(y)
  returned <- function(t, state) func(t, setNames(state, labels), parms, ...)
  rates <- function(t, state) as.double(returned(t, state)[[1]])
  if (method %in% c("euler", "rk4")) {
    if (!is.null(events) || !is.null(hmax) || hini != 0) .unsupported()
    path <- .fixed_steps(rates, y, times, method == "euler")
  } else {
    advance <- function(state, times) {
      durations <- times[-1] - times[-length(times)]
      .require(.exceeds(abs(sum(durations)), sum(abs(durations)) * (1 - 1e-9)))
      matrix(.trajectory(function(z, duration) duration * c(1, rates(z[1], z[-1])),
        c(times[1], state), durations, min(rtol), c(1, rep_len(atol, n)),
        if (is.null(hmax) || hmax == 0) Inf else hmax), n + 1L)[-1, , drop = FALSE]
    }
    if (is.null(events)) {
      path <- c(y, advance(y, times))
    } else {
      solution <- .with_events(advance, y, times, events, labels, parms, ...)
      times <- solution$times
      path <- solution$path
    }
  }
  path <- matrix(path, ncol = n, byrow = TRUE)
  # So the start stays a term of its own where a likelihood is read.
  path[1, ] <- path[1, ] + 0 * path[2, ]
  columns <- c("time", if (is.null(labels)) seq_len(n) else labels)
  first <- returned(times[1], y)
  if (length(first) > 1) {
    first <- unlist(first[-1])
    others <- matrix(0, length(times), length(first))
    for (i in seq_along(times))
      others[i, ] <- unlist(returned(times[i], path[i, ])[-1], use.names = FALSE)
    path <- c(path, others)
    columns <- c(columns, if (is.null(names(first))) n + seq_along(first) else names(first))
  }
  matrix(c(times, path), length(times), dimnames = list(NULL, columns))
})";

// An event acts just after its time, which joins the output times in place of any within rounding.
constexpr const char* kEvents = R"(function(advance, y, times, events, labels, parms, ...) {
  if (!all(names(events) %in% c("data", "func", "time", "ties"))) .unsupported()
  table <- if (is.null(events$func)) events$data
  when <- if (is.null(table)) events$time else table$time
  if (!.is_fixed(when) || !.is_fixed(times)) .unsupported("with events, its times must be fixed")
  if (length(when) == 0 || is.unsorted(times, strictly = TRUE)) .unsupported()
  if (!is.null(table)) {
    target <- if (is.numeric(table$var)) table$var else match(as.character(table$var), labels)
    how <- if (is.numeric(table$method)) table$method
      else charmatch(as.character(table$method), c("replace", "add", "multiply"))
    if (anyDuplicated(paste(target, when)) > 0) .unsupported("two of its events coincide")
  }
  within <- when[when >= min(times) & when <= max(times)]
  if (is.null(table) && length(within) < length(when)) .unsupported()
  if (!all(within %in% times)) {
    is_near <- abs(outer(times, within, "-")) < 10 * 2^-52 * outer(times, within, pmax)
    times <- sort(unique(c(times[rowSums(is_near) == 0], within)))
  }
  cuts <- sort(unique(c(1L, match(within, times), length(times))))
  path <- list(y)
  for (k in as.list(seq_along(cuts)[-1])) {
    now <- times[cuts[k - 1]]
    if (is.null(table) && now %in% when)
      y <- as.double(.function(events$func)(now, setNames(y, labels), parms, ...))
    for (i in as.list(if (!is.null(table)) which(when == now))) {
      old <- y[target[i]]
      y[target[i]] <- switch(how[i], table$value[i], old + table$value[i], old * table$value[i])
    }
    part <- advance(y, times[cuts[k - 1]:cuts[k]])
    path[[k]] <- part
    y <- part[, ncol(part)]
  }
  list(times = times, path = unlist(path))
})";

std::vector<Operation> equation_entries() {
  std::vector<Operation> entries = {
      handled(".trajectory", trajectory),
      functional(".with_events", kEvents),
      functional(".fixed_steps", R"(function(rates, y, times, is_euler) {
        path <- matrix(y, length(y), length(times))
        for (i in seq_len(length(times) - 1L)) {
          t <- times[i]
          h <- times[i + 1L] - t
          first <- h * rates(t, y)
          if (is_euler) {
            y <- y + first
          } else {
            second <- h * rates(t + h / 2, y + first / 2)
            third <- h * rates(t + h / 2, y + second / 2)
            y <- y + (first + 2 * second + 2 * third + h * rates(t + h, y + third)) / 6
          }
          path[, i + 1L] <- y
        }
        path
      })"),
      in("deSolve", functional("euler", R"(function(y, times, func, parms = NULL, ...) {
        ode(y, times, func, parms, "euler", ...)
      })")),
      in("deSolve", functional("rk4", R"(function(y, times, func, parms = NULL, ...) {
        ode(y, times, func, parms, "rk4", ...)
      })")),
      // What approxfun() makes, at one point.
      rewritten(".interpolated", R"(function(at, x, y, is_linear, left, right) {
        if (length(at) != 1) .unsupported()
        n <- length(x)
        i <- 1L + sum(at >= x[-c(1, n)])
        inside <- if (is_linear) y[i] + (y[i + 1L] - y[i]) * ((at - x[i]) / (x[i + 1L] - x[i]))
          else ifelse(at < x[n], y[i], y[n])
        as.double(ifelse(at < x[1], left, ifelse(at > x[n], right, inside)))
      })"),
  };
  for (const char* name : {"ode", "lsoda", "lsode", "lsodes", "lsodar", "vode", "radau"})
    entries.push_back(in("deSolve", functional(name, kOde)));
  return entries;
}

}  // namespace

std::vector<Operation> routine_entries() {
  std::vector<Operation> entries = {
      handled(".root", root_between),
      handled(".integral", integral_over),
      handled(".with_unknown", with_unknown),
      handled(".bessel", bessel_function),
      handled(".spectrum", spectrum),
      handled(".exponential", exponential_of),
      in("stats", functional("uniroot", R"(function(f, interval, ..., lower = min(interval),
          upper = max(interval), extendInt = "no", tol = 2^-13, maxiter) {
        f <- .function(f)
        ways <- c("no", "yes", "upX", "downX")
        if (length(lower) != 1 || length(upper) != 1) .unsupported()
        root <- .root(function(x) f(x, ...), lower, upper,
          match(match.arg(extendInt, ways), ways) - 1, tol)
        .with_unknown(list(root = root, f.root = f(root, ...)), c("iter", "init.it", "estim.prec"))
      })")),
      in("stats", functional("integrate", R"(function(f, lower, upper, ..., subdivisions,
          rel.tol = 2^-13, abs.tol = rel.tol, stop.on.error) {
        f <- .function(f)
        if (length(lower) != 1 || length(upper) != 1) .unsupported()
        from_far <- .is_fixed(lower) && lower == -Inf
        to_far <- .is_fixed(upper) && upper == Inf
        origin <- if (!from_far) lower else if (!to_far) upper else 0
        width <- if (to_far) 1 else if (from_far) -1 else upper - lower
        .require(is.finite(origin) & is.finite(width))
        scaled <- function(u) (if (from_far) 1 else width) * f(as.double(origin + width * u), ...)
        found <- .with_unknown(list(value = .integral(scaled, from_far + to_far, rel.tol, abs.tol)),
          c("abs.error", "subdivisions"))
        found$message <- "OK"
        found
      })")),
      rewritten("besselI", R"(function(x, nu, expon.scaled = FALSE) {
        .like(.bessel("I", x, nu, expon.scaled), x, nu)
      })"),
      rewritten("besselK", R"(function(x, nu, expon.scaled = FALSE) {
        .like(.bessel("K", x, nu, expon.scaled), x, nu)
      })"),
      rewritten("besselJ", R"(function(x, nu) .like(.bessel("J", x, nu, FALSE), x, nu))"),
      rewritten("besselY", R"(function(x, nu) .like(.bessel("Y", x, nu, FALSE), x, nu))"),
      rewritten("eigen", R"(function(x, symmetric = NULL, only.values = FALSE) {
        if (isFALSE(symmetric)) .unsupported()
        x <- as.matrix(x)
        parts <- .spectrum(x, !is.null(symmetric))
        values <- seq_len(nrow(x))
        list(values = parts[values], vectors = if (!only.values) matrix(parts[-values], nrow(x)))
      })"),
      in("expm", functional("expm", "function(x, method) .exponential(x, FALSE)")),
      rewritten(".Matrix_expm", "function(x) .exponential(x, TRUE)"),
  };
  const std::vector<Operation> equations = equation_entries();
  entries.insert(entries.end(), equations.begin(), equations.end());
  return entries;
}

}  // namespace optimlab::translator
