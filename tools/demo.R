library(optimlab)

bowl <- function(x) x[1]^2 / 8 + x[2]^2
schaffer <- function(x) 0.5 + (sin(x[1]^2 - x[2]^2)^2 - 0.5) / (1 + 0.001 * sum(x^2))^2

show <- function(code) {
  cat("\n> ", deparse(substitute(code), width.cutoff = 200), "\n", sep = "")
  print(code)
}

show(gradient_descent(bowl, c(3, 4)))
show(steepest_descent(bowl, c(3, 4), g = 1000))
show(newton_descent(bowl, c(3, 4), control = list(grad_norm = 1e-8)))
set.seed(1)
show(simulated_annealing(schaffer, c(3, 4), d = 0.8, t0 = 100, a = 0.99, K = 2000))
show(simplex_algorithm(rbind(c(2, 1), c(1, 3)), c(10, 15), c(x = 3, y = 2))$tableaus)
