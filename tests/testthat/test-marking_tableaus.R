hand_pivot <- function(st, row, column, keep = identity, sign = 1) {
  scaled <- keep(st[row, ] / st[row, column])
  for (i in seq_len(nrow(st))) {
    st[i, ] <- if (i == row) scaled else keep(st[i, ] - sign * st[i, column] * scaled)
  }
  st
}

hand_ratios <- function(st, column) {
  ifelse(st[-nrow(st), column] > 1e-9, st[-nrow(st), ncol(st)] / st[-nrow(st), column], NA)
}

plain_tables <- function(run) lapply(run$tableaus, function(st) matrix(st, nrow(st)))

random_plan <- function() {
  simplex_algorithm(matrix(sample(c(-2, 1:9), 9, TRUE), 3), sample(10:60, 3), sample(2:12, 3))
}

slip_of <- function(run, mine) check_steps(run, mine)[c("first_wrong", "slip")]

test_that("right tableaus pass: rounded, carried, reordered or with the other sign", {
  withr::local_seed(1)
  for (trial in 1:12) {
    run <- random_plan()
    tables <- plain_tables(run)
    for (keep in list(identity, function(x) round(x, 2), function(x) signif(x, 3))) {
      carried <- tables[1]
      for (st in utils::head(run$tableaus, -1)) {
        at <- attr(st, "pivot")
        carried <- c(carried, list(hand_pivot(carried[[length(carried)]], at[[1]], at[[2]], keep)))
      }
      shuffled <- lapply(carried, function(st) st[c(sample(3), 4), ])
      on_top <- lapply(carried, function(st) rbind(-st[4, ], st[1:3, ]))
      for (mine in list(lapply(tables, keep), carried, shuffled, on_top)) {
        marking <- check_steps(run, mine)
        expect_true(marking$correct, info = marking$hint)
      }
    }
  }
})

test_that("generated slips in a pivot are found and named", {
  withr::local_seed(2)
  seen <- character()
  for (trial in 1:15) {
    run <- random_plan()
    tables <- plain_tables(run)
    if (length(tables) < 2) next
    k <- sample(length(tables) - 1, 1)
    st <- tables[[k]]
    row <- attr(run$tableaus[[k]], "pivot")[[1]]
    column <- attr(run$tableaus[[k]], "pivot")[[2]]
    ratios <- hand_ratios(st, column)
    expect_named_slip <- function(wrong, name) {
      seen <<- c(seen, name)
      mine <- lapply(c(tables[seq_len(k)], list(wrong)), round, 3)
      expect_identical(slip_of(run, mine), list(first_wrong = k, slip = name))
    }
    for (other in which(st[1:3, column] < -1e-9 | ratios > ratios[[row]] + 1e-6)) {
      expect_named_slip(hand_pivot(st, other, column), "pivot_row")
    }
    for (other in which(st[4, 1:6] > 1e-9 & st[4, 1:6] < st[4, column] - 1e-6)) {
      least <- which.min(hand_ratios(st, other))
      if (length(least) == 0) next
      wrong <- hand_pivot(st, least, other)
      skips <- k + 2 <= length(tables) && isTRUE(all.equal(sort(wrong), sort(tables[[k + 2]])))
      if (!skips) expect_named_slip(wrong, "pivot_column")
    }
    right <- tables[[k + 1]]
    if (abs(st[row, column] - 1) > 0.01) {
      expect_named_slip(replace(right, row(st) == row, st[row, ]), "not_scaled")
    }
    expect_named_slip(hand_pivot(st, row, column, sign = -1), "sign")
    expect_named_slip(replace(right, row(st) == 4, st[4, ]), "row")
    cell <- sample(length(right), 1)
    expect_named_slip(replace(right, cell, right[[cell]] + 1), "cell")
  }
  expect_setequal(seen, c("pivot_row", "pivot_column", "not_scaled", "sign", "row", "cell"))
})

test_that("any choice among ties is followed to the end, in tableaus and in vertices", {
  withr::local_seed(3)
  left_the_run <- 0
  for (trial in 1:15) {
    run <- simplex_algorithm(matrix(sample(2, 9, TRUE), 3), sample(c(4, 8), 3, TRUE), c(2, 2, 2))
    mine <- plain_tables(run)[1]
    basis <- 4:6
    vertices <- list(numeric(3))
    repeat {
      st <- mine[[length(mine)]]
      if (max(st[4, 1:6]) < 1e-9) break
      column <- max(which(st[4, 1:6] > max(st[4, 1:6]) - 1e-9))
      ratios <- hand_ratios(st, column)
      row <- min(which(ratios < min(ratios, na.rm = TRUE) + 1e-9))
      mine <- c(mine, list(hand_pivot(st, row, column)))
      basis[[row]] <- column
      vertices <- c(vertices, list(replace(numeric(6), basis, mine[[length(mine)]][1:3, 7])[1:3]))
    }
    left_the_run <- left_the_run + !isTRUE(all.equal(mine, plain_tables(run)))
    expect_match(check_steps(run, mine)$hint, "right. That is the last tableau")
    expect_true(check_steps(run, vertices)$correct)
  }
  expect_gt(left_the_run, 10)
})

test_that("both phases and every pivot rule are checked", {
  withr::local_seed(4)
  for (trial in 1:12) {
    run <- simplex_algorithm(
      matrix(sample(6, 9, TRUE), 3), sample(5:30, 3), sample(9, 3), dir = c(">=", "<=", "="),
      rule = c("dantzig", "bland", "steepest_edge")[[1 + trial %% 3]]
    )
    mine <- lapply(plain_tables(run), round, 2)
    expect_match(check_steps(run, mine)$hint, "That is the last tableau")
    last <- length(mine)
    mine[[last]][1, ncol(mine[[last]])] <- 777
    expect_identical(slip_of(run, mine), list(first_wrong = last - 1L, slip = "cell"))
  }
})

test_that("hints name the variables, and other shapes are read or refused", {
  run <- simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(x = 3, y = 2))
  tables <- plain_tables(run)
  wrong <- list(tables[[1]], replace(tables[[2]], 5, 3.5))
  expect_match(
    check_steps(run, wrong)$hint, "row of s2 and the column of y, .* 3.5 in place of 5/2"
  )
  expect_output(print(check_steps(run, wrong)), "The right tableau")
  expect_identical(slip_of(run, tables[-2]), list(first_wrong = 1L, slip = "skipped"))
  expect_match(check_steps(run, tables[c(1:3, 3)])$hint, "one too many")
  named <- lapply(tables, function(st) {
    stats::setNames(data.frame(st[, 5:1]), c("b", "s2", "s1", "y", "x"))
  })
  expect_true(check_steps(run, named)$correct)
  expect_true(check_steps(run, run$tableaus)$correct)
  expect_identical(check_steps(run, rbind(c(0, 0), c(0, 5)))$first_wrong, 1L)
  expect_bad_argument(check_steps(run, list(tables[[1]][, -1])), "mine", "3 x 5")
  expect_bad_argument(check_steps(run, list(tables[[1]], "next")), "mine")
})

test_that("the corner may have the other sign, if it has it throughout", {
  turned <- function(st) replace(st, length(st), -st[[length(st)]])
  run <- simplex_algorithm(rbind(c(3, 2), c(1, 3)), c(12, 11), c(5, 4))
  tables <- plain_tables(run)
  mine <- lapply(tables, turned)
  expect_true(check_steps(run, mine)$correct)
  expect_true(check_steps(run, lapply(mine, function(st) rbind(-st[3, ], st[1:2, ])))$correct)
  expect_match(check_steps(run, c(mine[1:2], tables[3]))$hint, "have -22 in place of 22")
  mine[[2]][1, 2] <- 7
  expect_identical(slip_of(run, mine), list(first_wrong = 1L, slip = "cell"))
  expect_identical(check_steps(run, lapply(tables, round, 1), digits = 3)$first_wrong, 1L)
  phases <- simplex_algorithm(rbind(c(1, 1), c(1, 2)), c(2, 8), c(2, 3), dir = c(">=", "<="))
  expect_true(check_steps(phases, lapply(plain_tables(phases), turned))$correct)
})

test_that("the run's pivot rule holds also where another would have chosen alike", {
  run <- simplex_algorithm(diag(2), c(1, 1), c(2, 2), rule = "bland")
  first <- plain_tables(run)[[1]]
  expect_identical(slip_of(run, list(first, hand_pivot(first, 2, 2)))$slip, "pivot_column")
  expect_true(check_steps(structure(run, rule = NULL), run$tableaus)$correct)
})
