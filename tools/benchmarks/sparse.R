# Large problems with nonlinear constraints, written as plain R. Each is a function of the number
# of variables, or of constraints where those are the many, and gives the arguments of minimize().

sparse_problems <- list(
  "hanging chain" = function(n) {
    links <- n / 2
    size <- 1.5 / (links + 1)
    along <- seq_len(links) / (links + 1)
    list(
      f = function(z) size * sum(z[links + 1:links]), x = c(along, -2 * along * (1 - along)),
      equality = function(z) {
        (diff(c(0, z[1:links], 1))^2 + diff(c(0, z[links + 1:links], 0))^2) / size^2 - 1
      }
    )
  },
  "van der Pol control, by a loop" = function(n) {
    steps <- n %/% 3
    h <- 10 / steps
    motion <- function(z) {
      gaps <- numeric(2 * steps)
      speed <- 0
      place <- 1
      for (k in 1:steps) {
        gaps[k] <- z[k] - speed - h * ((1 - place^2) * speed - place + z[2 * steps + k])
        gaps[steps + k] <- z[steps + k] - place - h * speed
        speed <- z[k]
        place <- z[steps + k]
      }
      gaps
    }
    list(
      f = function(z) h * sum(z^2), x = numeric(3 * steps), equality = motion,
      lower = rep(c(-0.25, -Inf, -1), each = steps), upper = rep(c(Inf, Inf, 1), each = steps)
    )
  },
  "entropy with dense rows" = function(n) {
    level <- seq(0, 1, length.out = n)
    list(
      f = function(p) sum(p * log(p)), x = rep(1 / n, n), lower = 0,
      equality = function(p) c(sum(p) - 1, sum(level * p) - 0.2, sum(level^2 * p) - 0.05)
    )
  },
  "soap film over an obstacle" = function(n) {
    side <- round(sqrt(n))
    h <- 1 / (side + 1)
    from_middle <- (seq_len(side) * h - 0.5)^2
    obstacle <- c(0.4 - 3 * outer(from_middle, from_middle, "+"))
    area <- function(u) {
      film <- rbind(0, cbind(0, matrix(u, side), 0), 0)
      sum(h * sqrt(h^2 + diff(film)[, -1]^2 + t(diff(t(film)))[-1, ]^2))
    }
    list(f = area, x = numeric(side^2), inequality = function(u) obstacle - u)
  },
  "smallest ball around points" = function(n) {
    points <- withr::with_seed(1, matrix(rnorm(3 * n), 3))
    list(
      f = function(z) z[4], x = c(1, 1, 1, 0),
      inequality = function(z) colSums((points - z[1:3])^2) - z[4]
    )
  }
)

solve_sparse <- function(problem) {
  control <- list(history = FALSE, progress = FALSE)
  seconds <- system.time(fit <- do.call(optimlab::minimize, c(problem, list(control = control))))
  list(fit = fit, seconds = sum(seconds[1:2]))
}

report_growth <- function(name, make) {
  runs <- lapply(c(1e4, 1e5), function(n) solve_sparse(make(n)))
  measured <- sprintf(
    "%.2f s, %.2f s (%.0fx)", runs[[1]]$seconds, runs[[2]]$seconds,
    runs[[2]]$seconds / runs[[1]]$seconds
  )
  report(paste0(name, ", 10,000 and 100,000"), measured, "seconds, near 10x")
  for (run in runs) {
    cat(" ", run$fit$status, "in", run$fit$iterations, "steps at", format(run$fit$f_opt), "\n")
  }
}

report_chain_memory <- function() {
  # The job runs in another process, so it has to carry its functions with it.
  job <- eval(bquote(function(n) .(solve_sparse)(.(sparse_problems[[1]])(n))$fit$f_opt))
  peaks <- vapply(c(1e4, 1e5), function(n) peak_memory(job, n, 200)$peak, 0)
  measured <- sprintf("%.0f MB, %.0f MB", peaks[[1]], peaks[[2]])
  report("hanging chain's memory, 10,000 and 100,000", measured, "near 10x")
}

race_slsqp <- function() {
  chain <- sparse_problems[[1]](120)
  peer <- function() {
    suppressMessages(nloptr::slsqp(chain$x, chain$f, heq = chain$equality))
  }
  times <- race(function() do.call(minimize, chain), peer, turns = 1)
  report_speedup("hanging chain of 120, against nloptr's SLSQP", times[[1]], times[[2]], "-")
  cat("  f:", format(c(solve_sparse(chain)$fit$f_opt, peer()$value), digits = 9), "\n")
}

function(data) {
  for (name in names(sparse_problems)) report_growth(name, sparse_problems[[name]])
  report_chain_memory()
  race_slsqp()
}
