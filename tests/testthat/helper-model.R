# The models that users typically state, each as the arguments of minimize(). They are written in
# different styles on purpose.

solve_stated <- function(model, ...) do.call(minimize, c(model, list(...)))

binary_model <- function(f, x, constraints, ...) {
  list(f = f, x = x, lower = 0, upper = 1, integer = TRUE, constraints = constraints, ...)
}

# `given` has NA for an empty cell.
sudoku_stated <- function(given) {
  n <- nrow(given)
  band <- split(1:n, rep(seq_len(sqrt(n)), each = sqrt(n)))
  known <- which(!is.na(given), arr.ind = TRUE)
  binary_model(function(v) 0, list(is = array(0, c(n, n, n))), function(v) {
    boxes <- list()
    for (rows in band) for (columns in band) {
      boxes[[length(boxes) + 1]] <- apply(v$is[rows, columns, ], 3, sum) == 1
    }
    list(
      cell = apply(v$is, c(1, 2), sum) == 1, row = apply(v$is, c(1, 3), sum) == 1,
      column = colSums(v$is) == 1, box = boxes, given = v$is[cbind(known, given[known])] == 1
    )
  })
}

bin_packing_stated <- function(size, room, bins) {
  binary_model(
    function(v) sum(v$used), list(put = matrix(0, length(size), bins), used = numeric(bins)),
    function(v) list(once = rowSums(v$put) == 1, fits = drop(size %*% v$put) <= room * v$used)
  )
}

colouring_stated <- function(edges, colours) {
  binary_model(
    function(v) sum(v$used), list(has = matrix(0, max(edges), colours), used = numeric(colours)),
    function(v) {
      differ <- function(edge) v$has[edge[1], ] + v$has[edge[2], ] <= v$used
      list(one = rowSums(v$has) == 1, differ = apply(edges, 1, differ))
    }
  )
}

# `dislike` is nurses by days by three shifts, the last of them the night.
roster_stated <- function(dislike, need) {
  nurses <- dim(dislike)[1]
  days <- dim(dislike)[2]
  share <- sum(need) * days / nurses
  rules_for <- function(own) {
    list(
      one_shift = rowSums(own) <= 1,
      rest = sapply(2:days, function(d) own[d - 1, 3] + sum(own[d, 1:2]) <= 1),
      day_off = vapply(6:days, function(d) sum(own[d - 0:5, ]) <= 5, NA),
      load = floor(share) <= sum(own) & sum(own) <= ceiling(share)
    )
  }
  binary_model(function(v) sum(dislike * v$on), list(on = 0 * dislike), function(v) {
    list(
      cover = t(colSums(v$on)) >= need,
      nurse = lapply(seq_len(nurses), function(i) rules_for(v$on[i, , ]))
    )
  })
}

facility_stated <- function(cost, rent, size, need) {
  list(
    f = function(v) sum(cost * v$ship) + sum(rent * v$open),
    x = list(ship = 0 * cost, open = 0 * rent), lower = 0, upper = list(open = 1), integer = "open",
    constraints = function(v) {
      list(demand = colSums(v$ship) == need, room = rowSums(v$ship) <= size * v$open)
    }
  )
}

# Each row of `route` lists a job's machines in order.
job_shop_stated <- function(time, route) {
  pairs <- utils::combn(nrow(time), 2)
  M <- sum(time)
  list(
    f = function(v) max(v$start + time), lower = 0, upper = list(first = 1), integer = "first",
    x = list(start = 0 * time, first = matrix(0, ncol(pairs), ncol(time))),
    constraints = function(v) {
      end <- v$start + time
      rules <- list()
      for (j in seq_len(nrow(time))) {
        rules[[paste0("job", j)]] <- end[j, head(route[j, ], -1)] <= v$start[j, route[j, -1]]
      }
      rules$before <- end[pairs[1, ], ] <= v$start[pairs[2, ], ] + M * (1 - v$first)
      rules$after <- end[pairs[2, ], ] <= v$start[pairs[1, ], ] + M * v$first
      rules
    }
  )
}

lot_sizing_stated <- function(demand, holding, setup, capacity) {
  stock <- function(v) t(apply(v$make - demand, 1, cumsum))
  list(
    f = function(v) sum(holding * stock(v)) + sum(setup * v$setup),
    x = list(make = 0 * demand, setup = 0 * demand), lower = 0, upper = list(setup = 1),
    integer = "setup",
    constraints = function(v) {
      list(
        served = stock(v) >= 0, capacity = colSums(v$make) <= capacity,
        set_up = v$make <= rowSums(demand) * v$setup
      )
    }
  )
}

cutting_stock_stated <- function(patterns, demand) {
  list(
    f = sum, x = numeric(ncol(patterns)), lower = 0, integer = TRUE,
    constraints = function(rolls) patterns %*% rolls >= demand
  )
}

assignment_stated <- function(cost) {
  binary_model(function(x) sum(cost * x), 0 * cost, function(x) {
    c(lapply(seq_len(nrow(x)), function(i) sum(x[i, ]) == 1), list(task = colSums(x) == 1))
  })
}

general_assignment_stated <- function(cost, hours, limit) {
  binary_model(function(v) sum(cost * v$does), list(does = 0 * cost), function(v) {
    within <- logical(nrow(cost))
    for (i in seq_along(within)) within[i] <- sum(hours[i, ] * v$does[i, ]) <= limit[i]
    list(done = colSums(v$does) == 1, hours = within)
  })
}

# In the form of Miller, Tucker and Zemlin.
tour_stated <- function(km) {
  n <- nrow(km)
  list(
    f = function(v) sum(km * v$go), x = list(go = 0 * km, place = numeric(n)), lower = 0,
    upper = list(go = 1 - diag(n), place = n - 1), integer = "go",
    constraints = function(v) {
      order <- list()
      for (i in 2:n) for (j in 2:n) {
        if (i != j) order <- c(order, list(v$place[i] - v$place[j] + (n - 1) * v$go[i, j] <= n - 2))
      }
      list(leave = rowSums(v$go) == 1, enter = colSums(v$go) == 1, order = order)
    }
  )
}

all_choices <- function(values, count) as.matrix(expand.grid(rep(list(values), count)))
