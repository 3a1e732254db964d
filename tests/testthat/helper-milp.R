# Random integer models of everyday kinds, for the tests and the benchmarks.

model_stated <- function(stated) do.call(as_lp_model, stated)

random_edges <- function(n, share) {
  pairs <- t(utils::combn(n, 2))
  pairs[stats::runif(nrow(pairs)) < share, ]
}

random_job_shop <- function(jobs, machines, digits = 0) {
  time <- matrix(round(stats::runif(jobs * machines, 1, 99), digits), jobs)
  model_stated(job_shop_stated(time, t(replicate(jobs, sample.int(machines)))))
}

# With a variable for the stock, which lot_sizing_stated() does without.
stocked_plan <- function(demand, holding, setup, capacity) {
  model_stated(list(
    f = function(v) sum(holding * v$stock) + sum(setup * v$setup),
    x = list(make = 0 * demand, stock = 0 * demand, setup = 0 * demand), lower = 0,
    upper = list(setup = 1), integer = "setup",
    constraints = function(v) {
      list(
        balance = cbind(0, v$stock[, -ncol(demand)]) + v$make - demand == v$stock,
        capacity = colSums(v$make) <= capacity, set_up = v$make <= rowSums(demand) * v$setup
      )
    }
  ))
}

# Vertex 1 supplies the others, over arcs that each have a rent and a capacity.
random_network_design <- function(vertices, arcs) {
  ends <- rbind(cbind(1, 2:vertices), t(replicate(arcs, sample.int(vertices, 2))))
  direct <- seq_len(nrow(ends)) < vertices
  into <- outer(2:vertices, ends[, 2], "==") - outer(2:vertices, ends[, 1], "==")
  demand <- round(stats::runif(vertices - 1, 1, 20), 1)
  price <- sample.int(5, nrow(ends), TRUE)
  rent <- sample(20:100, nrow(ends), TRUE) * (1 + 3 * direct)
  size <- sample(20:90, nrow(ends), TRUE)
  model_stated(list(
    f = function(v) sum(price * v$flow + rent * v$open), x = list(flow = 0 * rent, open = 0 * rent),
    lower = 0, upper = list(open = 1), integer = "open",
    constraints = function(v) list(drop(into %*% v$flow) == demand, v$flow <= size * v$open)
  ))
}

# Vertex 1 supplies the others over arcs of one capacity, of which its own are the dearest. With
# `gates`, a real variable stands between each flow and its switch.
random_rented_network <- function(vertices, arcs, size, gates = FALSE, price = 1) {
  ends <- rbind(cbind(1, 2:vertices), t(replicate(arcs, sample.int(vertices, 2))))
  direct <- seq_len(nrow(ends)) < vertices
  into <- outer(2:vertices, ends[, 2], "==") - outer(2:vertices, ends[, 1], "==")
  demand <- sample(c(0, 0, 3, 7.5, 12), vertices - 1, TRUE)
  rent <- sample(20:100, nrow(ends), TRUE) * (1 + 3 * direct)
  unit <- diag(nrow(ends))
  rows <- rbind(cbind(0 * into, into), cbind(-size * unit, unit))
  cost <- c(rent, price * sample.int(3, nrow(ends), TRUE))
  if (gates) {
    rows <- rbind(
      cbind(0 * into, into, 0 * into), cbind(0 * unit, unit, -size * unit),
      cbind(-unit, 0 * unit, unit)
    )
    cost <- c(cost, sample(-5:5, nrow(ends), TRUE))
  }
  balance <- seq_len(nrow(rows)) < vertices
  open <- seq_along(cost) <= nrow(ends)
  lp_model(
    rows, c(demand, numeric(sum(!balance))), cost, dir = ifelse(balance, "=", "<="),
    maximize = FALSE, upper = ifelse(open, 1, Inf), integer = open
  )
}

glpk_optimum <- function(model) {
  all <- seq_along(model$cost)
  run <- Rglpk::Rglpk_solve_LP(
    model$cost, as.matrix(model), sub("^=$", "==", model$dir), model$rhs,
    list(lower = list(ind = all, val = model$lower), upper = list(ind = all, val = model$upper)),
    ifelse(model$integer, "I", "C"), model$maximize
  )
  run$optimum + model$constant
}
