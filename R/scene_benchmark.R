# The performance profiles of compare_methods().

# A row for each method and a column for each case, with Inf where the method did not solve it.
performance_ratios <- function(runs, cost) {
  costs <- if (cost == "time") pmax(runs$seconds, 1e-6) else pmax(runs[[cost]], 1)
  methods <- unique(runs$method)
  costs <- matrix(ifelse(runs$solved, costs, Inf), length(methods), dimnames = list(methods, NULL))
  ratios <- t(t(costs) / apply(costs, 2, min))
  replace(ratios, is.na(ratios), Inf)
}

benchmark_scene <- function(benchmark, cost) {
  check_choice(cost, "cost", c("evaluations", "time", "iterations"))
  doublings <- log2(performance_ratios(benchmark$runs, cost))
  end <- 1.08 * max(doublings[is.finite(doublings)], 1)
  count <- nrow(doublings)
  layers <- lapply(seq_len(count), function(i) {
    at <- sort(unique(c(0, doublings[i, is.finite(doublings[i, ])])))
    shares <- findInterval(at, sort(doublings[i, ])) / ncol(doublings)
    # Profiles often coincide, so each later one is thinner and all stay in sight.
    scene_layer(
      "lines", cbind(c(rbind(at, c(at[-1], end))), rep(shares, each = 2)),
      rep_len(run_colours, i)[[i]], size = 1.5 + 2.5 * (count - i) / max(count - 1, 2),
      dashed = i > length(run_colours), key = rownames(doublings)[[i]]
    )
  })
  list(
    layers = flattened(layers), xlim = c(0, end), ylim = c(-0.03, 1.03), axes = TRUE,
    xlab = paste0("log2 of the ratio to the cheapest method's ", cost),
    ylab = "share of cases solved within the ratio",
    title = paste("Performance profiles, solved to", format(benchmark$tolerance))
  )
}
