# Shifted and rotated, so that neither the centre of the box nor its axes help.
disguised <- function(name, n = 10) {
  turn <- qr.Q(qr(matrix(stats::rnorm(n^2), n)))
  shift <- stats::runif(n, -2, 2)
  scales <- 1e6^seq(0, 1, length.out = n)
  plain <- switch(name,
    ellipsoid = function(z) sum(scales * z^2),
    rosenbrock = function(z) rosenbrock(z + 1),
    get(name)
  )
  function(x) plain(drop(turn %*% (x - shift)))
}

# Each runs on [-5, 5]^10 for about `budget` evaluations, and returns its best value.
entrants <- function(budget) {
  lower <- rep(-5, 10)
  upper <- -lower
  ours <- function(method) {
    function(f) method(f, lower, upper, control = list(max_evals = budget, threads = 1))$f_opt
  }
  list(
    evolution_strategy = ours(evolution_strategy), genetic_algorithm = ours(genetic_algorithm),
    particle_swarm = ours(particle_swarm),
    DEoptim = function(f) {
      control <- list(itermax = budget / 100 - 1, trace = FALSE)
      DEoptim::DEoptim(f, lower, upper, control)$optim$bestval
    },
    # GA evaluates only the children that changed, which are about 41 of 50.
    GA = function(f) {
      -GA::ga(
        "real-valued", function(x) -f(x), lower = lower, upper = upper, maxiter = budget / 41,
        monitor = FALSE
      )@fitnessValue
    },
    pso = function(f) {
      pso::psoptim(
        rep(NA, 10), f, lower = lower, upper = upper, control = list(maxf = budget, maxit = 1e9)
      )$value
    }
  )
}

compare <- function(ours, peer, budget, seeds, target) {
  for (name in c("ellipsoid", "rosenbrock", "ackley", "rastrigin")) {
    runs <- lapply(entrants(budget)[c(ours, peer)], function(solve) {
      vapply(seeds, function(seed) {
        set.seed(seed)
        f <- disguised(name)
        seconds <- system.time(value <- solve(f), gcFirst = FALSE)[["user.self"]]
        c(value, seconds)
      }, numeric(2))
    })
    measured <- sprintf(
      "median %.2g (worst %.2g) against %.2g; %.1fx as fast", stats::median(runs[[1]][1, ]),
      max(runs[[1]][1, ]), stats::median(runs[[2]][1, ]), sum(runs[[2]][2, ]) / sum(runs[[1]][2, ])
    )
    report(paste(ours, "against", peer, "on", name), measured, target)
  }
}

time_parallel <- function() {
  data <- stats::runif(1e5)
  costly <- function(x) sum(sin(x[1] * data + x[2])^2)
  swarm <- function(f, K, ...) particle_swarm(f, c(-3, -3), 3, K = K, control = list(...))
  times <- race(
    function() swarm(costly, 8, threads = 2), function() swarm(costly, 8, threads = 1), turns = 3
  )
  report_speedup("Two threads against one", times[[1]], times[[2]], "1.7x")

  slow <- function(x, terms) {
    total <- 0
    for (i in 1:terms) total <- total + sin(x[[1]] * i + x[[2]])^2
    total
  }
  environment(slow) <- globalenv()
  seconds <- function(workers, terms) {
    previous <- if (workers > 1) {
      future::plan("multisession", workers = workers)
    } else {
      future::plan("sequential")
    }
    on.exit(future::plan(previous))
    swarm(himmelblau, 2, compile = FALSE)
    run <- particle_swarm(slow, c(-3, -3), 3, terms = terms, K = 3, control = list(compile = FALSE))
    as.double(run$t_eval)
  }
  for (terms in c(3e5, 2e6)) {
    work <- paste("Two workers against one, a loop of", terms, "terms")
    report_speedup(work, seconds(2, terms), seconds(1, terms), "1.7x")
  }
}

function(data) {
  for (peer in c("DEoptim", "GA", "pso")) loadNamespace(peer)
  compare("evolution_strategy", "DEoptim", 2e5, 1:3, "1e-8, or better on Rastrigin; 3x")
  compare("genetic_algorithm", "GA", 2e4, 1:21, "as good; 20x")
  compare("particle_swarm", "pso", 2e4, 1:21, "as good; 20x")
  time_parallel()
}
