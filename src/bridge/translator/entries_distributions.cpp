#include "bridge/translator/entries.h"

namespace optimlab::translator {

// Parameters near 0 or Inf, and counts that are not whole, have rules of their own and are left to
// R.
std::vector<Operation> distribution_entries() {
  return {
      rewritten(".positive", "function(p) { .require(.is_ordinary(p)); .not_negative(p) }"),
      rewritten(".poisson", "function(x, rate) .saddle(x) - .deviance(x, rate)"),
      rewritten(".binomial", R"(function(yes, no, p) {
        n <- yes + no
        (.saddle(yes) + .saddle(no) - .saddle(n)) -
          .deviance(yes, n * .not_negative(p)) - .deviance(no, n * .not_negative(1 - p))
      })"),
      rewritten(".density", "function(value, log, ...) .like(if (log) value else exp(value), ...)"),
      rewritten("factorial", "function(x) gamma(x + 1)"),
      rewritten("lfactorial", "function(x) lgamma(x + 1)"),
      rewritten("lbeta", R"(function(a, b) {
        p <- .positive(a)
        q <- .positive(b)
        .like(.saddle(p + q) - .saddle(p) - .saddle(q) - p * log1p(q / p) - q * log1p(p / q) +
          log(1 / p + 1 / q), a, b)
      })"),
      rewritten("beta", "function(a, b) exp(lbeta(a, b))"),
      statistic("plogis",
                R"(function(q, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) {
        z <- (q - location) / .positive(scale)
        if (!lower.tail) z <- -z
        .like(if (log.p) -.log1p_exp(-z) else .logistic(z), q, location, scale)
      })"),
      statistic("qlogis", R"(function(p, location = 0, scale = 1) {
        .require(scale > 0 & is.finite(scale) & is.finite(location))
        .like(location + .positive(scale) * log(p / (1 - p)), p, location, scale)
      })"),
      statistic("pnorm", R"(function(q, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE) {
        z <- (q - mean) / .positive(sd)
        if (!lower.tail) z <- -z
        .like(if (log.p) .log_normal_cdf(z) else .normal_cdf(z), q, mean, sd)
      })"),
      statistic("dnorm", R"(function(x, mean = 0, sd = 1, log = FALSE) {
        s <- .positive(sd)
        .density(-0.5 * ((x - mean) / s)^2 - (0.91893853320467274178 + log(s)), log, x, mean, sd)
      })"),
      statistic("dlnorm", R"(function(x, meanlog = 0, sdlog = 1, log = FALSE) {
        .require(is.na(x) | (x > 0 & x < Inf))
        .density(dnorm(log(x), meanlog, sdlog, TRUE) - log(x), log, x, meanlog, sdlog)
      })"),
      statistic("dpois", R"(function(x, lambda, log = FALSE) {
        .require(.is_count(x))
        .density(.poisson(x, lambda), log, x, lambda)
      })"),
      statistic("dbinom", R"(function(x, size, prob, log = FALSE) {
        .require(.is_count(x) & .is_count(size - as.double(x)))
        .density(.binomial(as.double(x), size - as.double(x), prob), log, x, size, prob)
      })"),
      statistic("dexp", R"(function(x, rate = 1, log = FALSE) {
        r <- .positive(rate)
        .density(log(r) - r * pmax(x, 0) + log(x >= 0), log, x, rate)
      })"),
      statistic("dgamma", R"(function(x, shape, rate = 1, scale = 1 / rate, log = FALSE) {
        a <- .positive(shape)
        .require(.is_ordinary(x) & .is_ordinary(abs(x) / scale))
        value <- .poisson(a, abs(x) / .positive(scale)) + log(a / abs(x)) + log(x > 0)
        .density(value, log, x, shape, scale)
      })"),
      statistic("dbeta", R"(function(x, shape1, shape2, ncp = 0, log = FALSE) {
        if (!identical(ncp, 0)) .unsupported()
        a <- .positive(shape1)
        b <- .positive(shape2)
        .require(.is_ordinary(x) & .is_ordinary(1 - x))
        inside <- x > 0 & x < 1
        p <- ifelse(inside, x, 0.5)
        value <- .binomial(a, b, p) - log(1 / a + 1 / b) - log(p) - log1p(-p) + log(inside)
        .density(value, log, x, shape1, shape2)
      })"),
      statistic("dt", R"(function(x, df, ncp = 0, log = FALSE) {
        if (!identical(ncp, 0)) .unsupported()
        h <- .positive(df) / 2
        .require(is.na(x) | abs(x) < 1e100)
        level <- (h - 0.5) * log1p(0.5 / h) + .saddle(h) - .saddle(h + 0.5) - 1.41893853320467274178
        .density(level - (h + 0.5) * log1p(x^2 / df), log, x, df)
      })"),
      statistic("dweibull", R"(function(x, shape, scale = 1, log = FALSE) {
        k <- .positive(shape)
        z <- x / .positive(scale)
        .require(is.na(z) | (z > 0 & z < Inf))
        .density(log(k / scale) + (k - 1) * log(z) - z^k, log, x, shape, scale)
      })"),
      statistic("dcauchy", R"(function(x, location = 0, scale = 1, log = FALSE) {
        z <- (x - location) / .positive(scale)
        .density(-log(pi * scale * (1 + z^2)), log, x, location, scale)
      })"),
      statistic("dlogis", R"(function(x, location = 0, scale = 1, log = FALSE) {
        z <- (x - location) / .positive(scale)
        .density(-.log1p_exp(z) - .log1p_exp(-z) - log(scale), log, x, location, scale)
      })"),
      statistic("dunif", R"(function(x, min = 0, max = 1, log = FALSE) {
        .require(max > min)
        .density(log(x >= min & x <= max) - log(.positive(max - min)), log, x, min, max)
      })"),
      statistic("dchisq", R"(function(x, df, ncp, log = FALSE) {
        if (!missing(ncp)) .unsupported()
        dgamma(x, df / 2, scale = 2, log = log)
      })"),
      statistic("dgeom", "function(x, prob, log = FALSE) dnbinom(x, 1, prob, log = log)"),
      // R changes to an approximation where the size dwarfs the count.
      statistic("dnbinom", R"(function(x, size, prob, mu, log = FALSE) {
        if (missing(prob) == missing(mu)) .unsupported()
        given <- if (missing(mu)) prob else mu
        .require(.is_count(x) & size > 0 & size < 1e9 & .is_ordinary(size))
        .require(given > 0 & .is_ordinary(given))
        if (missing(mu)) .require(prob < 1)
        p <- if (missing(mu)) prob else size / (size + mu)
        q <- if (missing(mu)) 1 - prob else mu / (size + mu)
        n <- size + as.double(x)
        value <- (.saddle(size) + .saddle(x) - .saddle(n)) - .deviance(size, n * p) -
          .deviance(x, n * q) - log1p(x / size)
        .density(value, log, x, size, given)
      })"),
      statistic("dmultinom", R"(function(x, size = NULL, prob, log = FALSE) {
        if (!.is_fixed(x) || length(x) != length(prob)) .unsupported()
        .require(.is_count(x) & (is.null(size) || size == sum(x)))
        .require(prob > 0 & .is_ordinary(prob))
        x <- as.double(x)
        value <- lgamma(sum(x) + 1) + sum(x * log(as.double(prob) / sum(prob)) - lgamma(x + 1))
        if (log) value else exp(value)
      })"),
      // R rounds an n that is within 1e-7 of a whole number.
      rewritten("lchoose", R"(function(n, k) {
        gap <- n - round(n)
        .require(.is_count(k) & n - k > -0.5 & (.exceeds(gap, 2e-7 * (n + 1)) | !.exceeds(gap, 0)))
        .like(-log1p(n) - lbeta(n - k + 1, k + 1), n, k)
      })"),
      // The links of binomial(), with the limits that R puts on them.
      rewritten(".C_logit_link",
                "function(mu) { .require(mu >= 0 & mu <= 1); log(mu / (1 - mu)) }"),
      rewritten(".C_logit_linkinv", R"(function(eta) {
        if (!is.double(eta) || length(eta) == 0) .unsupported()
        odds <- ifelse(.exceeds(eta, 30), ifelse(eta < -1, 2^-52, 2^52), exp(eta))
        .like(odds / (1 + odds), eta)
      })"),
      rewritten(".C_binomial_dev_resids", R"(function(y, mu, wt) {
        if (!.is_fixed(y) || !all(c(length(mu), length(wt)) %in% c(1, length(y)))) .unsupported()
        part <- function(y, mu) ifelse(y != 0, y * log(ifelse(y != 0, y, 1) / mu), 0)
        seen <- as.double(y)
        mu <- as.double(mu)
        .like(2 * as.double(wt) * (part(seen, mu) + part(1 - seen, 1 - mu)), y)
      })"),
  };
}

}  // namespace optimlab::translator
