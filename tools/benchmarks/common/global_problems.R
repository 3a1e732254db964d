# Problems with a known global minimum, for minimize_global(). Each is a list of `f`, `lower`,
# `upper`, the minimum `best`, and any further arguments. The defaults were chosen on the problems
# at odd places of each family, and the figures are reported on those at even places.

box_problem <- function(f, lower, upper, best, n = max(length(lower), length(upper)), ...) {
  list(f = f, lower = rep_len(lower, n), upper = rep_len(upper, n), best = best, ...)
}

# `f` has its minimum 0 at the origin. This moves it elsewhere in the box, and may turn the axes.
moved_problem <- function(f, half, n, turned) {
  force(f)
  shift <- stats::runif(n, -0.4, 0.4) * half
  turn <- qr.Q(qr(matrix(stats::rnorm(n^2), n)))
  moved <- if (turned) function(x) f(drop(turn %*% (x - shift))) else function(x) f(x - shift)
  box_problem(moved, -half, half, 0, n)
}

centred_functions <- function() {
  waves <- 0:11
  list(
    rastrigin = list(5.12, function(z) sum(z^2 + 10 - 10 * cos(2 * pi * z))),
    ackley = list(32, function(z) {
      20 + exp(1) - 20 * exp(-0.2 * sqrt(mean(z^2))) - exp(mean(cos(2 * pi * z)))
    }),
    griewank = list(600, function(z) 1 + sum(z^2) / 4000 - prod(cos(z / sqrt(seq_along(z))))),
    levy = list(10, function(z) {
      w <- 1 + z / 4
      n <- length(z)
      sin(pi * w[1])^2 + sum((w[-n] - 1)^2 * (1 + 10 * sin(pi * w[-n] + 1)^2)) +
        (w[n] - 1)^2 * (1 + sin(2 * pi * w[n])^2)
    }),
    rosenbrock = list(5, function(z) {
      x <- z + 1
      sum(100 * (x[-1] - x[-length(x)]^2)^2 + (1 - x[-length(x)])^2)
    }),
    alpine = list(10, function(z) sum(abs(z * sin(z) + 0.1 * z))),
    weierstrass = list(0.5, function(z) {
      total <- 0
      for (k in waves) total <- total + 0.5^k * sum(1 - cos(2 * pi * 3^k * z))
      total
    }),
    bohachevsky = list(15, function(z) {
      a <- z[-length(z)]
      b <- z[-1]
      sum(a^2 + 2 * b^2 - 0.3 * cos(3 * pi * a) - 0.4 * cos(4 * pi * b) + 0.7)
    }),
    schaffer7 = list(100, function(z) {
      s <- sqrt(z[-1]^2 + z[-length(z)]^2)
      mean(sqrt(s) * (1 + sin(50 * s^0.2)^2))^2
    }),
    pinter = list(10, function(z) {
      n <- length(z)
      i <- seq_len(n)
      before <- c(z[n], z[-n])
      after <- c(z[-1], z[1])
      sum(i * z^2 + 20 * i * sin(before * sin(z) + sin(after))^2 +
        i * log10(1 + i * (before^2 - 2 * z + 3 * after - cos(z) + 1)^2))
    }),
    step = list(100, function(z) sum(floor(z + 0.5)^2)),
    salomon = list(100, function(z) 1 - cos(2 * pi * sqrt(sum(z^2))) + 0.1 * sqrt(sum(z^2))),
    lunacek = list(5, function(z) {
      s <- 1 - 1 / (2 * sqrt(length(z) + 20) - 8.2)
      min(sum(z^2), length(z) + s * sum((z + 2.5 + sqrt(5.25 / s))^2)) +
        10 * sum(1 - cos(2 * pi * z))
    }),
    scaled_rastrigin = list(5, function(z) {
      y <- z * 10^(0.5 * (seq_along(z) - 1) / (length(z) - 1))
      sum(y^2 + 10 - 10 * cos(2 * pi * y))
    })
  )
}

moved_problems <- function() {
  lapply(centred_functions(), function(entry) {
    list(
      shifted_10 = moved_problem(entry[[2]], entry[[1]], 10, FALSE),
      shifted_30 = moved_problem(entry[[2]], entry[[1]], 30, FALSE),
      turned_2 = moved_problem(entry[[2]], entry[[1]], 2, TRUE),
      turned_5 = moved_problem(entry[[2]], entry[[1]], 5, TRUE),
      turned_10 = moved_problem(entry[[2]], entry[[1]], 10, TRUE),
      turned_30 = moved_problem(entry[[2]], entry[[1]], 30, TRUE)
    )
  })
}

classic_problems <- function() {
  sized <- function(f, lower, upper, sizes, best) {
    stats::setNames(Map(box_problem, list(f), lower, upper, best, sizes), sizes)
  }
  one <- function(...) list(box_problem(...))
  wells <- rbind(
    4, 1, 8, 6, c(3, 7, 3, 7), c(2, 9, 2, 9), c(5, 5, 3, 3), c(8, 1, 8, 1), c(6, 2, 6, 2),
    c(7, 3.6, 7, 3.6)
  )
  depths <- c(1, 2, 2, 4, 4, 6, 3, 7, 5, 5) / 10
  bends <- rbind(
    c(10, 3, 17, 3.5, 1.7, 8), c(0.05, 10, 17, 0.1, 8, 14), c(3, 3.5, 1.7, 10, 17, 8),
    c(17, 8, 0.05, 10, 0.1, 14)
  )
  centres <- 1e-4 * rbind(
    c(1312, 1696, 5569, 124, 8283, 5886), c(2329, 4135, 8307, 3736, 1004, 9991),
    c(2348, 1451, 3522, 2883, 3047, 6650), c(4047, 8828, 8732, 5743, 1091, 381)
  )
  holes <- rbind(rep(-2:2 * 16, 5), rep(-2:2 * 16, each = 5))
  list(
    schwefel = sized(
      function(x) -sum(x * sin(sqrt(abs(x)))), -500, 500, c(2, 10, 30),
      -418.9828872724 * c(2, 10, 30)
    ),
    michalewicz = sized(
      function(x) -sum(sin(x) * sin(seq_along(x) * x^2 / pi)^20), 0, pi, c(5, 10, 30),
      c(-4.687658, -9.660152, -29.630884)
    ),
    styblinski = sized(
      function(x) sum(x^4 - 16 * x^2 + 5 * x) / 2, -5, 5, c(10, 30), -39.16616570 * c(10, 30)
    ),
    dixon_price = sized(function(x) {
      (x[1] - 1)^2 + sum(seq_along(x)[-1] * (2 * x[-1]^2 - x[-length(x)])^2)
    }, -10, 10, c(10, 30), 0),
    eggholder = sized(function(x) {
      a <- x[-length(x)]
      b <- x[-1] + 47
      -sum(b * sin(sqrt(abs(a / 2 + b))) + a * sin(sqrt(abs(a - b))))
    }, -512, 512, c(2, 5), c(-959.640663, -3719.724836)),
    shubert = sized(function(x) {
      product <- 1
      for (value in x) product <- product * sum(1:5 * cos(2:6 * value + 1:5))
      product
    }, -10, 10, c(2, 4), c(-186.730909, -39303.550054)),
    shekel = one(function(x) -sum(1 / (colSums((t(wells) - x)^2) + depths)), 0, 10, -10.536410, 4),
    hartmann = one(function(x) {
      -sum(c(1, 1.2, 3, 3.2) * exp(-colSums(t(bends) * (t(centres) - x)^2)))
    }, 0, 1, -3.322368, 6),
    easom = one(function(x) -prod(cos(x)) * exp(-sum((x - pi)^2)), -100, 100, -1, 2),
    drop_wave = one(function(x) {
      -(1 + cos(12 * sqrt(sum(x^2)))) / (0.5 * sum(x^2) + 2)
    }, -4, 6, -1, 2),
    trefethen = one(function(x) {
      exp(sin(50 * x[1])) + sin(60 * exp(x[2])) + sin(70 * sin(x[1])) + sin(sin(80 * x[2])) -
        sin(10 * sum(x)) + sum(x^2) / 4
    }, -10, 10, -3.306868647, 2),
    foxholes = one(function(x) {
      1 / (0.002 + sum(1 / (1:25 + colSums((holes - x)^6))))
    }, -65, 65, 0.998004, 2),
    bukin = one(function(x) {
      100 * sqrt(abs(x[2] - 0.01 * x[1]^2)) + 0.01 * abs(x[1] + 10)
    }, c(-15, -3), c(-5, 3), 0),
    holder = one(function(x) {
      -abs(sin(x[1]) * cos(x[2]) * exp(abs(1 - sqrt(sum(x^2)) / pi)))
    }, -10, 10, -19.208503, 2),
    whitley = sized(function(x) {
      y <- 100 * outer(x^2, x, "-")^2 + rep((1 - x)^2, each = length(x))
      sum(y^2 / 4000 - cos(y) + 1)
    }, -10.24, 10.24, c(2, 5, 10), 0),
    damavandi = one(function(x) {
      (1 - abs(prod(sin(pi * (x - 2)) / (pi * (x - 2))))^5) * (2 + sum(1:2 * (x - 7)^2))
    }, 0, 14, 0, 2),
    sound_waves = one(local({
      angle <- 0:100 * 2 * pi / 100
      wave <- function(x) {
        x[1] * sin(x[2] * angle + x[3] * sin(x[4] * angle + x[5] * sin(x[6] * angle)))
      }
      heard <- wave(c(1, 5, -1.5, 4.8, 2, 4.9))
      function(x) sum((wave(x) - heard)^2)
    }), -6.4, 6.35, 0, 6),
    perm = one(function(x) {
      total <- 0
      for (k in 1:4) total <- total + sum(((1:4)^k + 0.5) * ((x / 1:4)^k - 1))^2
      total
    }, -4, 4, 0, 4)
  )
}

# The minima are those of the Cambridge Cluster Database.
cluster_problems <- function() {
  cluster <- function(atoms, best, energy) {
    pairs <- utils::combn(atoms, 2)
    i <- pairs[1, ]
    j <- pairs[2, ]
    f <- function(x) {
      at <- matrix(x, ncol = 3)
      sum(energy(rowSums((at[i, ] - at[j, ])^2)))
    }
    list(box_problem(f, -atoms^(1 / 3), atoms^(1 / 3), best, 3 * atoms))
  }
  jones <- function(squares) 4 * (1 / squares^6 - 1 / squares^3)
  morse <- function(squares) (1 - exp(6 * (1 - sqrt(squares))))^2 - 1
  jones_minima <- c(
    "7" = -16.505384, "8" = -19.821489, "10" = -28.422532, "13" = -44.326801, "15" = -52.322627,
    "17" = -61.317995, "19" = -72.659782, "20" = -77.177043, "23" = -92.844472, "26" = -108.315616
  )
  morse_minima <- c("7" = -16.207580, "10" = -27.473283, "13" = -42.439863, "19" = -68.492285)
  family <- function(name, minima, energy) {
    problems <- Map(cluster, as.numeric(names(minima)), minima, list(energy))
    stats::setNames(problems, paste0(name, names(minima)))
  }
  c(family("jones_", jones_minima, jones), family("morse_", morse_minima, morse))
}

design_problems <- function() {
  one <- function(...) list(box_problem(...))
  list(
    vessel = one(
      function(x) {
        wall <- x[1:2] / 16
        0.6224 * wall[1] * x[3] * x[4] + 1.7781 * wall[2] * x[3]^2 + 3.1661 * wall[1]^2 * x[4] +
          19.84 * wall[1]^2 * x[3]
      },
      c(1, 1, 10, 10), c(99, 99, 200, 200), 6059.714335, integer = 1:2,
      inequality = function(x) {
        c(c(0.0193, 0.00954) * x[3] - x[1:2] / 16, 1296000 - pi * x[3]^2 * (x[4] + 4 / 3 * x[3]))
      }
    ),
    welded_beam = one(
      function(x) 1.10471 * x[1]^2 * x[2] + 0.04811 * x[3] * x[4] * (14 + x[2]),
      0.1, c(2, 10, 10, 2), 1.724852, inequality = function(x) {
        arm <- sqrt(x[2]^2 + (x[1] + x[3])^2) / 2
        direct <- 6000 / (sqrt(2) * x[1] * x[2])
        inertia <- 2 * sqrt(2) * x[1] * x[2] * (x[2]^2 / 12 + (x[1] + x[3])^2 / 4)
        twist <- 6000 * (14 + x[2] / 2) * arm / inertia
        buckling <- 4.013 * 30e6 * x[3] * x[4]^3 / 6 / 196 * (1 - x[3] / 28 * sqrt(30 / 48))
        c(
          sqrt(direct^2 + direct * twist * x[2] / arm + twist^2) - 13600,
          504000 / (x[4] * x[3]^2) - 30000, x[1] - x[4], 0.125 - x[1],
          2.1952 / (x[3]^3 * x[4]) - 0.25, 6000 - buckling
        )
      }
    ),
    spring = one(
      function(x) (x[3] + 2) * x[2] * x[1]^2, c(0.05, 0.25, 2), c(2, 1.3, 15), 0.01266523,
      inequality = function(x) {
        c(
          1 - x[2]^3 * x[3] / (71785 * x[1]^4), 1 - 140.45 * x[1] / (x[2]^2 * x[3]),
          (4 * x[2]^2 - x[1] * x[2]) / (12566 * (x[2] * x[1]^3 - x[1]^4)) + 1 / (5108 * x[1]^2) - 1,
          (x[1] + x[2]) / 1.5 - 1
        )
      }
    ),
    reducer = one(
      function(x) {
        0.7854 * x[1] * x[2]^2 * (3.3333 * x[3]^2 + 14.9334 * x[3] - 43.0934) -
          1.508 * x[1] * sum(x[6:7]^2) + 7.4777 * sum(x[6:7]^3) + 0.7854 * sum(x[4:5] * x[6:7]^2)
      },
      c(2.6, 0.7, 17, 7.3, 7.3, 2.9, 5), c(3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5), 2994.471066,
      integer = 3, inequality = function(x) {
        teeth <- x[2] * x[3]
        c(
          27 / (x[1] * x[2] * teeth), 397.5 / (x[1] * teeth^2), 1.93 * x[4:5]^3 / teeth / x[6:7]^4,
          sqrt((745 * x[4:5] / teeth)^2 + c(16.9e6, 157.5e6)) / (c(110, 85) * x[6:7]^3), teeth / 40,
          5 * x[2] / x[1], x[1] / (12 * x[2]), (c(1.5, 1.1) * x[6:7] + 1.9) / x[4:5]
        ) - 1
      }
    ),
    # Scaled, so that the common tolerance tells the best gears from the next.
    gears = one(
      function(x) 1e12 * (1 / 6.931 - x[1] * x[2] / (x[3] * x[4]))^2, 12, 60, 2.700857, 4,
      integer = TRUE
    ),
    truss = one(
      function(x) 100 * (2 * sqrt(2) * x[1] + x[2]), 0, 1, 263.895843, 2, inequality = function(x) {
        shared <- sqrt(2) * x[1]^2 + 2 * x[1] * x[2]
        c((sqrt(2) * x[1] + x[2]) / shared, x[2] / shared, 1 / (x[1] + sqrt(2) * x[2])) - 1
      }
    ),
    g01 = one(
      function(x) 5 * sum(x[1:4] - x[1:4]^2) - sum(x[5:13]), 0, c(rep(1, 9), 100, 100, 100, 1), -15,
      inequality = function(x) {
        a <- c(1, 1, 2)
        b <- c(2, 3, 3)
        c(
          2 * x[a] + 2 * x[b] + x[9 + a] + x[9 + b] - 10, x[10:12] - 8 * x[1:3],
          x[10:12] - 2 * x[c(4, 6, 8)] - x[c(5, 7, 9)]
        )
      }
    ),
    g02 = one(
      function(x) -abs(sum(cos(x)^4) - 2 * prod(cos(x)^2)) / sqrt(sum(1:20 * x^2)), 0, 10,
      -0.80361910, 20, inequality = function(x) c(0.75 - prod(x), sum(x) - 150)
    ),
    g03 = one(function(x) -1e5 * prod(x), 0, 1, -1, 10, equality = function(x) sum(x^2) - 1),
    g05 = one(
      function(x) 3 * x[1] + 1e-6 * x[1]^3 + 2 * x[2] + 2e-6 / 3 * x[2]^3,
      c(0, 0, -0.55, -0.55), c(1200, 1200, 0.55, 0.55), 5126.4981,
      inequality = function(x) c(x[3] - x[4], x[4] - x[3]) - 0.55, equality = function(x) {
        1000 * (sin(c(-x[3], x[3], x[4]) - 0.25) + sin(c(-x[4], x[3] - x[4], x[4] - x[3]) - 0.25)) +
          c(894.8 - x[1:2], 1294.8)
      }
    ),
    g06 = one(
      function(x) (x[1] - 10)^3 + (x[2] - 20)^3, c(13, 0), 100, -6961.813876,
      inequality = function(x) c(100 - sum((x - 5)^2), sum((x - c(6, 5))^2) - 82.81)
    ),
    g08 = one(
      function(x) -sin(2 * pi * x[1])^3 * sin(2 * pi * x[2]) / (x[1]^3 * sum(x)), 0, 10,
      -0.09582504, 2, inequality = function(x) c(x[1]^2 - x[2] + 1, 1 - x[1] + (x[2] - 4)^2)
    ),
    g10 = one(
      function(x) sum(x[1:3]), c(100, 1000, 1000, rep(10, 5)), rep(c(1e4, 1e3), c(3, 5)),
      7049.248021, inequality = function(x) {
        c(
          0.0025 * (x[4] + x[6]) - 1, 0.0025 * (x[5] + x[7] - x[4]) - 1, 0.01 * (x[8] - x[5]) - 1,
          833.33252 * x[4] + 100 * x[1] - x[1] * x[6] - 83333.333,
          1250 * (x[5] - x[4]) + x[2] * (x[4] - x[7]), 1250000 + x[3] * (x[5] - x[8]) - 2500 * x[5]
        )
      }
    ),
    g13 = one(
      function(x) exp(prod(x)), -c(2.3, 2.3, 3.2, 3.2, 3.2), c(2.3, 2.3, 3.2, 3.2, 3.2), 0.05394985,
      equality = function(x) c(sum(x^2) - 10, x[2] * x[3] - 5 * x[4] * x[5], sum(x[1:2]^3) + 1)
    ),
    synthesis = one(
      function(x) 2 * x[1] + 3 * x[2] + 1.5 * x[3] + 2 * x[4] - 0.5 * x[5], 0, c(2, 3, 1, 1, 1),
      7.667180, integer = 3:5,
      equality = function(x) c(x[1]^2 + x[3] - 1.25, x[2]^1.5 + 1.5 * x[4] - 3),
      inequality = function(x) c(x[1] + x[3] - 1.6, 1.333 * x[2] + x[4] - 3, x[5] - x[3] - x[4])
    ),
    processes = one(
      function(x) sum((x[1:6] - c(1, 2, 3, 1, 2, 1))^2) - log(x[7] + 1), 0,
      c(1.2, 1.8, 2.5, 1, 1, 1, 1), 4.579582, integer = 4:7, inequality = function(x) {
        c(
          sum(x[1:6]) - 5, x[6]^2 + sum(x[1:3]^2) - 5.5,
          x[c(1:3, 1)] + x[4:7] - c(1.2, 1.8, 2.5, 1.2),
          x[c(5, 6, 5)]^2 + x[c(2, 3, 3)]^2 - c(1.64, 4.25, 4.64)
        )
      }
    )
  )
}

# `half` is 1 for the problems that the defaults were chosen on, and 2 for the others.
global_problems <- function(half) {
  set.seed(1)
  families <- list(
    moved = moved_problems(), classic = classic_problems(), clusters = cluster_problems(),
    designs = design_problems()
  )
  lapply(families, function(family) {
    unlist(family[seq(half, length(family), by = 2)], recursive = FALSE)
  })
}

# The value at which a problem counts as solved.
global_target <- function(problem) {
  problem$best + if (problem$best == 0) 1e-6 else 1e-5 * abs(problem$best)
}

solve_problem <- function(solver, problem, ...) {
  do.call(solver, c(problem[names(problem) != "best"], list(control = list(...))))
}
