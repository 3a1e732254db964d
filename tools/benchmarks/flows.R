# min_cost_flow(), as a whole call from R, beside LEMON's network simplex method without the time to
# build its graph. LEMON's headers must be installed; Debian has them as liblemon-dev.

network_of <- function(from, to, supply, capacity = sample(1000, length(from), replace = TRUE)) {
  cost <- sample(10000, length(from), replace = TRUE)
  list(edges = data.frame(from, to, capacity, cost), supply = as.double(supply))
}

# As many sources as sinks, at random vertices.
scattered_supply <- function(vertices, terminals = round(sqrt(vertices)), amount = 1000) {
  replace(numeric(vertices), sample(vertices, 2 * terminals), c(amount, -amount))
}

# A ring of ample capacity makes every supply feasible; the other edges are random.
random_network <- function(vertices, edges, supply = scattered_supply(vertices)) {
  ends <- function() sample.int(vertices, edges - vertices, replace = TRUE)
  network <- network_of(c(seq_len(vertices), ends()), c(2:vertices, 1L, ends()), supply)
  network$edges$capacity[seq_len(vertices)] <- sum(abs(supply))
  network
}

grid_network <- function(rows, columns, supply = scattered_supply(rows * columns, amount = 200)) {
  cell <- matrix(seq_len(rows * columns), rows)
  a <- c(cell[-rows, ], cell[, -columns])
  b <- c(cell[-1, ], cell[, -1])
  network_of(c(a, b), c(b, a), supply, sample(200:2000, 2 * length(a), replace = TRUE))
}

transport_network <- function(side, amounts) {
  network_of(
    rep(seq_len(side), each = side), side + rep(seq_len(side), side), c(amounts, -sample(amounts)),
    max(amounts)
  )
}

flow_networks <- list(
  "32,768 vertices, 262,144 random edges" = function() random_network(32768, 262144),
  "the same, a supply or demand at each vertex" = function() {
    random_network(32768, 262144, scattered_supply(32768, 16384, 50))
  },
  "4,096 vertices, 262,144 random edges" = function() random_network(4096, 262144),
  "grid of 180 x 180" = function() grid_network(180, 180),
  "grid of 8 x 4,000, from end to end" = function() {
    grid_network(8, 4000, c(rep(200, 8), numeric(31984), rep(-200, 8)))
  },
  "transportation, 600 x 600" = function() transport_network(600, sample(100, 600, replace = TRUE)),
  "assignment, 600 x 600" = function() transport_network(600, rep(1, 600)),
  "path of 30,000 vertices" = function() grid_network(1, 30000, c(100, numeric(29998), -100))
)

race_lemon <- function(name, network, lemon) {
  processor <- function(code) sum(system.time(code)[1:2])
  edges <- network$edges
  times <- replicate(3, {
    ours <- processor(run <- min_cost_flow(edges, supply = network$supply))
    whole <- processor(peer <- do.call(lemon, c(edges, network["supply"])))
    stopifnot(run$status == "optimal", run$f_opt == peer[[1]])
    c(ours, min(peer[[2]], whole))
  })
  report_speedup(name, min(times[1, ]), min(times[2, ]), "1x")
}

function(data) {
  peer <- new.env()
  Rcpp::sourceCpp("tools/benchmarks/native/by_lemon.cpp", env = peer)
  for (name in names(flow_networks)) {
    set.seed(1)
    race_lemon(name, flow_networks[[name]](), peer$least_cost_by_lemon)
  }
}
