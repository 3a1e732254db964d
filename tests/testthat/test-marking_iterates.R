# Each student is a plain R loop. `keep` rounds what is written down and goes on from it, and
# `inner` rounds the quantities on the way.
quadratic_task <- function(spread = 3) {
  turn <- runif(1, 0.2, 1.3)
  axes <- rbind(c(cos(turn), -sin(turn)), c(sin(turn), cos(turn)))
  H <- axes %*% diag(c(1, runif(1, spread / 2, spread))) %*% t(axes)
  centre <- runif(2, -1, 1)
  list(
    f = function(x) sum((x - centre) * (H %*% (x - centre))) / 2, H = H,
    gradient = function(x) drop(H %*% (x - centre)), start = sample(c(-9:-4, 4:9), 2)
  )
}

by_hand <- function(start, move, steps, keep = identity, carry = keep) {
  rows <- list(start)
  x <- start
  for (k in seq_len(steps)) {
    x <- x + move(x, k, rows)
    rows[[k + 1]] <- keep(x)
    x <- carry(x)
  }
  do.call(rbind, rows)
}

run_along <- function(path, f) {
  values <- apply(path, 1, f)
  best <- which.min(values)
  as_run(list(x_opt = path[best, ], f_opt = values[[best]], x_hist = path, f_hist = values), f)
}

keepers <- list(
  function(x) round(x, 1), function(x) round(x, 2), function(x) round(x, 4),
  function(x) signif(x, 3), function(x) signif(x, 5), identity
)

expect_right <- function(run, mine) {
  marking <- check_steps(run, mine)
  expect(isTRUE(marking$correct), paste(run$method, marking$hint, toString(t(mine))))
}

expect_slip <- function(marking, step, slip, words = NULL) {
  expect_identical(
    marking[c("correct", "first_wrong", "slip")],
    list(correct = FALSE, first_wrong = as.integer(step), slip = slip), info = marking$hint
  )
  if (!is.null(words)) expect_match(marking$hint, words)
}

test_that("right answers pass however they are rounded, also on ill-conditioned problems", {
  withr::local_seed(1)
  for (trial in 1:3) {
    task <- quadratic_task(c(3, 40, 1000)[[1 + trial %% 3]])
    a <- signif(1.7 / max(eigen(task$H)$values), 1)
    runs <- list(
      gradient_descent(
        task$f, task$start, a, 5), newton_descent(task$f, task$start, 5, damping = 0.4
      ),
      steepest_descent(task$f, task$start, K = 4, search = "exact")
    )
    for (keep in keepers) {
      moves <- list(
        function(x, ...) -a * keep(task$gradient(x)),
        function(x, ...) -0.4 * solve(task$H, task$gradient(x)),
        function(x, ...) {
          g <- task$gradient(x)
          -sum(g^2) / sum(g * task$H %*% g) * g
        }
      )
      for (i in 1:3) {
        steps <- runs[[i]]$iterations
        expect_right(runs[[i]], keep(runs[[i]]$x_hist))
        carried <- by_hand(task$start, moves[[i]], steps, keep)
        # One decimal can hold the point in a narrow valley, which cannot be called right.
        if (anyDuplicated(carried) && identical(keep, keepers[[1]])) {
          expect_false(isFALSE(check_steps(runs[[i]], carried)$correct))
        } else {
          expect_right(runs[[i]], carried)
        }
        if (i < 3) {
          expect_right(
            runs[[i]], by_hand(task$start, moves[[i]], steps, keep, function(x) signif(x, 8))
          )
        }
      }
    }
  }
})

test_that("a rounded step length or inverse is rounding, and so are cut digits and mixed ones", {
  f <- function(x) 10 * x[1]^2 + 5 * x[1] * x[2] + 10 * (x[2] - 3)^2
  run <- steepest_descent(f, c(10, 15), K = 3, search = "exact")
  expect_right(run, rbind(c(10, 15), c(-1, 3.4), c(-1, 3.4) - 0.067 * c(-3, 3)))
  expect_right(run, rbind(c(10, 15), c(-1, 3.4), c(-0.79, 3.19)))
  expect_slip(check_steps(run, rbind(c(10, 15), c(-3.75, 0.5))), 1, "step_length", "a = 0.05, not")
  newton <- newton_descent(function(x) x[1]^2 + x[2]^2 - x[1] * x[2] - x[1], c(10, 4), 2)
  expect_right(
    newton, rbind(c(10, 4), c(10, 4) - c(rbind(c(0.67, 0.33), c(0.33, 0.67)) %*% c(15, -2)))
  )
  expect_right(newton, rbind(c(10, 4), c(0.666, 1 / 3)))
  expect_false(check_steps(newton, rbind(c(10, 4), c(1, 0)))$correct)
  expect_right(
    gradient_descent(bowl, c(3, 4)), rbind(c(3, 4), c(2.925, 3.2), c(2.851875, 2.56), c(2.78, 2.05))
  )
  expect_right(newton_raphson(function(x) x^2 - 2, 1), c(1, 1.5, 1.42, 1.414))
})

test_that("generated slips are found at their step, and named", {
  withr::local_seed(2)
  for (trial in 1:4) {
    task <- quadratic_task()
    keep <- keepers[[sample(c(3, 5, 6), 1)]]
    at <- sample(2:3, 1)
    i <- sample(2, 1)
    marked <- function(run, right, wrong) {
      move <- function(x, k, rows) if (k == at) wrong(x, rows[[k - 1]]) else right(x)
      check_steps(run, by_hand(task$start, move, 4, keep))
    }
    down <- function(x) -0.1 * task$gradient(x)
    run <- gradient_descent(task$f, task$start, 0.1, 6)
    slips <- list(
      sign = function(x, old) -down(x), sign = function(x, old) down(x) * ifelse(1:2 == i, -1, 1),
      factor = function(x, old) 10 * down(x), factor = function(x, old) down(x) / 2,
      factor = function(x, old) down(x) / ifelse(1:2 == i, 2, 1),
      old_point = function(x, old) down(old), step_length = function(x, old) 1.4 * down(x),
      swapped = function(x, old) rev(x + down(x)) - x,
      skipped = function(x, old) down(x) + down(x + down(x))
    )
    for (j in seq_along(slips)) expect_slip(marked(run, down, slips[[j]]), at, names(slips)[[j]])
    expect_slip(marked(run, down, function(x, old) down(x) + c(0.0731, 0)), at, NA_character_)

    damped <- function(x, H = task$H) -0.4 * solve(H, task$gradient(x))
    run <- newton_descent(task$f, task$start, 6, damping = 0.4)
    expect_slip(
      marked(run, damped, function(x, old) damped(x, solve(task$H))), at, "hessian", "not inverted"
    )
    expect_slip(
      marked(run, damped, function(x, old) damped(x, diag(diag(task$H)))), at, "hessian", "diagonal"
    )
    expect_slip(marked(run, damped, function(x, old) damped(x) / 0.4), at, "factor", "damping")
  }
})

test_that("a method that it has no formula for gets the general checks", {
  withr::local_seed(3)
  for (trial in 1:4) {
    task <- quadratic_task(10)
    momentum <- function(x, k, rows) 0.8 * (x - rows[[max(k - 1, 1)]]) - 0.05 * task$gradient(x)
    path <- by_hand(task$start, momentum, 6)
    run <- run_along(path, task$f)
    for (keep in keepers) expect_right(run, by_hand(task$start, momentum, 6, keep))
    mine <- round(path, 3)
    mine[4, ] <- round(2 * path[3, ] - path[4, ], 3)
    expect_slip(check_steps(run, mine), 3, "sign")
    expect_slip(check_steps(run, round(path[-3, ], 3)), 2, "skipped")
  }
})

# Conjugate gradients and the updates from their definitions. `r` rounds each quantity, and `slip`
# acts from step `from` on.
textbook <- function(task, method, a, steps, r = identity, slip = "", from = 1) {
  x <- task$start
  rows <- list(x)
  v <- s <- 0
  for (k in seq_len(steps)) {
    has <- function(name) slip == name && k >= from
    if (has("memory")) v <- s <- 0
    g <- r(task$gradient(if (method == "nesterov" && !has("look_ahead")) r(x + 0.9 * v) else x))
    if (has("sign")) g[[2]] <- -g[[2]]
    if (method == "conjugate") {
      v <- r(-g + if (k > 1) r(sum(g^2) / sum(old^2)) * v else 0)
      old <- g
      move <- r(-sum(g * v) / sum(v * task$H %*% v)) * v
    } else if (method %in% c("momentum", "nesterov")) {
      move <- v <- r(0.9 * v - a * g)
    } else if (method == "adam") {
      v <- r(0.9 * v + 0.1 * g)
      s <- 0.999 * s + 0.001 * g^2
      move <- -a * if (has("bias")) v / sqrt(s) else v / (1 - 0.9^k) / sqrt(s / (1 - 0.999^k))
    } else {
      s <- r(if (method == "adagrad") s + g^2 else 0.9 * s + 0.1 * g^2)
      move <- -a * g / r(sqrt(s))
    }
    rows[[k + 1]] <- x <- r(x + move)
  }
  do.call(rbind, rows)
}

textbook_run <- function(task, method, a) {
  if (method == "conjugate") return(conjugate_gradient(task$f, task$start, 3))
  gradient_descent(task$f, task$start, a, 4, update = method)
}

textbook_slips <- list(
  conjugate = "memory", momentum = c("memory", "sign"), adagrad = "memory", rmsprop = "memory",
  nesterov = c("memory", "look_ahead", "sign"), adam = c("bias", "sign")
)

test_that("the textbook's methods pass with each quantity rounded, and their slips are named", {
  withr::local_seed(4)
  for (trial in 1:5) for (method in names(textbook_slips)) {
    task <- quadratic_task(if (trial %% 2 == 0) 12 else 4)
    run <- textbook_run(task, method, 0.1)
    steps <- run$iterations
    for (digits in 2:3) {
      mine <- textbook(task, method, 0.1, steps, function(x) round(x, digits))
      expect_right(run, mine)
      expect_true(check_steps(run, mine, digits)$correct)
    }
    for (slip in textbook_slips[[method]]) {
      mine <- round(textbook(task, method, 0.1, steps, slip = slip, from = 2), 4)
      marking <- check_steps(run, mine, digits = 4)
      # Leaving out a beta that rounds to 0 is no error.
      if (isTRUE(noted(attr(run, "working"), 2)$beta < 5e-5)) {
        expect_identical(marking[c("correct", "slip")], list(correct = NA, slip = slip))
      } else {
        expect_slip(marking, 2, slip)
      }
    }
  }
  f <- function(x) x[1]^2 + 3 * x[2]^2 - x[1] * x[2] + x[1] + 5 * x[2]
  expect_right(conjugate_gradient(f, c(-3, 3), 3), rbind(c(-3, 3), c(-1.72, -1.16), c(-1, -1.03)))
  mine <- rbind(c(0, 1), c(5, -3) / 7, c(75 / 56, -13 / 112))
  for (sign in c(1, -1)) {
    q <- function(x) sign * (x[1]^2 + 2 * x[2]^2 + x[1] * x[2] - 3 * x[1])
    run <- conjugate_gradient(q, c(0, 1), 3, maximize = sign < 0)
    expect_slip(check_steps(run, mine), 2, "memory", "steepest descent")
  }
})

test_that("the methods that the help names are redone, with their line searches", {
  for (sign in c(1, -1)) {
    f <- function(x) sign * (x[1]^2 + x[1] * x[2] + 3 * x[2]^2 + x[1]^4 / 9)
    rules <- function(method, ...) {
      run <- method(f, c(3, 4), K = 3, maximize = sign < 0, ...)
      step <- list(k = 2, exact = unname(run$x_hist), noise = 1e-5)
      names(step_rules(run, step, derivatives_of(run)))
    }
    for (search in setdiff(c(search_rules, "armijo", "wolfe"), "monte_carlo")) {
      for (method in list(steepest_descent, conjugate_gradient)) {
        expect_true("search" %in% rules(method, search = search), info = search)
      }
    }
    for (update in names(update_titles)[-1]) {
      expect_identical(rules(gradient_descent, update = update), "update")
    }
    expect_identical(rules(gradient_descent, normalize = TRUE), "rate")
    expect_identical(rules(newton_descent), "inverse")
  }
})

test_that("a slip that hides in the rounding does not pass, and `digits` shows it", {
  verdict <- function(...) check_steps(...)[c("correct", "slip")]
  slow <- gradient_descent(function(x) sum(x^2), c(3, 4), 0.005, 30)
  still <- matrix(c(3, 4), 30, 2, byrow = TRUE)
  for (mine in list(still, still[1:2, ])) {
    expect_false(isTRUE(check_steps(slow, mine)$correct))
    expect_identical(check_steps(slow, mine, digits = 2)$first_wrong, 1L)
  }
  expect_identical(verdict(slow, still), list(correct = NA, slip = "repeated"))
  expect_right(slow, round(slow$x_hist, 1))
  run <- gradient_descent(function(x) sum(x^2), c(3, 4), K = 4, update = "adagrad")
  mine <- outer(-0.1 * 0:3, c(3, 4), `+`)
  expect_identical(verdict(run, mine), list(correct = NA, slip = "memory"))
  expect_output(print(check_steps(run, mine[1:3, ])), "too few to tell")
  expect_slip(check_steps(run, mine, digits = 2), 2, "memory", "not added up")
  expect_true(check_steps(run, round(run$x_hist, 2), digits = 2)$correct)
  expect_false(check_steps(run, round(run$x_hist, 2), digits = 4)$correct)
  adam <- gradient_descent(function(x) sum(x^2), c(1, 2), K = 4, update = "adam")
  mine <- rbind(c(1, 2), c(0.9, 1.9), c(0.8, 1.9), c(0.7, 1.94))
  expect_slip(check_steps(adam, mine), 2, "sign", "component for x2")
  mine <- rbind(round(adam$x_hist[1:3, ], 2), c(0.75, 1.7))
  expect_identical(check_steps(adam, mine)$first_wrong, 3L)
  expect_bad_argument(check_steps(run, mine, digits = 1.5), "digits")
})

test_that("the textbook's methods are marked too", {
  f <- function(x) x[1]^2 + x[1] * x[2] + 3 * x[2]^2 + x[1]^4 / 9
  updates <- c("momentum", "nesterov", "adagrad", "rmsprop", "adam")
  runs <- c(
    lapply(updates, function(update) gradient_descent(f, c(3, 4), 0.07, 5, update = update)),
    list(conjugate_gradient(f, c(3, 4), 5), steepest_descent(f, c(3, 4), K = 5, search = "armijo"))
  )
  for (run in runs) {
    mine <- round(run$x_hist[1:3, ], 3)
    expect_right(run, mine)
    mine[3, ] <- round(2 * run$x_hist[2, ] - run$x_hist[3, ], 3)
    expect_slip(check_steps(run, mine), 2, "sign")
  }
})

test_that("the decisions of annealing are checked", {
  u <- c(0.9, 0.8, 0.99, 0.23, 0.11, 0.7, 0.6, 0.7, 0.1)
  run <- simulated_annealing(bowl, c(3, 4), 1, 10, 0.9, K = 4, control = list(draws = u))
  right <- rbind(c(3, 4), c(3, 4), c(2.46, 3.22), c(2.66, 3.62))
  expect_right(run, right)
  expect_slip(check_steps(run, rbind(c(3, 4), c(3.8, 4.6))), 1, "accepted", "0.99 is not below")
  expect_slip(check_steps(run, right[c(1, 2, 3, 3), ]), 3, "refused", "0.1 is below")
})

test_that("whole points are exact, and a neighbour that ties is right", {
  run <- hill_climbing(sum, space = "binary", x0 = c(1, 1, 1))
  expect_right(run, run$x_hist)
  other <- setdiff(1:3, which(run$x_hist[2, ] == 0))[[1]]
  mine <- rbind(1, replace(c(1, 1, 1), other, 0), 0)
  expect_right(run, mine[1:2, ])
  expect_identical(check_steps(run, mine)$correct, NA)
  expect_identical(check_steps(run, mine[-2, ])$first_wrong, 1L)
})

test_that("the work may come in any shape, and bad input is refused", {
  run <- gradient_descent(bowl, c(price = 3, size = 4), K = 4)
  rows <- round(run$x_hist[1:3, ], 3)
  shapes <- list(
    rows, unname(rows), rows[, 2:1], as.data.frame(rows), asplit(rows, 1), as.data.frame(run), run,
    rbind(rows, NA), unclass(run)[1:5], data.frame(step = 0:2, size = rows[, 2], price = rows[, 1])
  )
  for (mine in shapes) expect_true(check_steps(run, mine)$correct)
  expect_identical(check_steps(run, rows)$first_wrong, NA_integer_)
  expect_slip(check_steps(run, rows[-1, ]), 0, "start")
  expect_slip(check_steps(run, rbind(rows, c(NaN, Inf))), 3, NA_character_)
  expect_output(
    print(check_steps(run, rows[c(1, 2, 2), ])), "Step 2 is wrong. The start and step 1"
  )
  expect_bad_argument(check_steps(run, cbind(rows, 1)[, c(1, 3, 3)]), "mine")
  expect_bad_argument(check_steps(run, cbind(cost = 3, size = 4)), "mine")
  expect_bad_argument(check_steps(run, "3, 4"), "mine")
  expect_bad_argument(check_steps(run, list()), "mine")
  expect_bad_argument(check_steps(run, gradient_descent(bowl, c(3, 4))), "mine", "only 3")
  expect_bad_argument(check_steps(rows, rows), "result")
  thinned <- gradient_descent(bowl, c(3, 4), control = list(history = FALSE))
  expect_bad_argument(check_steps(thinned, unname(rows)), "result", "whole history")
})

test_that("every run with a history passes its own, and fails a changed one", {
  for (run in teaching_runs()) {
    if (length(run$x_hist) == 0 || !is.null(run$k_hist) || !all(is.finite(run$x_hist))) next
    expect_right(run, run$x_hist)
    last <- nrow(run$x_hist)
    changed <- replace(run$x_hist, last, run$x_hist[[last]] + 0.777)
    expect_identical(check_steps(run, changed)$first_wrong, last - 1L, info = run$method)
  }
})
