extents <- c(5, 6, 7)
labels <- list(p = letters[1:5], q = NULL, r = LETTERS[1:7])
point <- sin(seq_len(prod(extents)))

# Depends on the order, the extents and the names of `part`.
signature <- function(part) {
  sum(seq_along(part) * part^2) + sum(dim(part)^2) + length(names(part)) +
    length(unlist(dimnames(part))) + length(names(dimnames(part)))
}

test_that("any fixed index into a large array picks what R picks", {
  set.seed(1)
  for (trial in 1:60) {
    own <- if (trial %% 2 == 0) labels
    indices <- Map(function(extent, names) {
      switch(sample(6, 1),
        TRUE, sample(extent, 1) + 0.5, sample(extent, 3, TRUE), -sample(extent, 2),
        seq_len(extent) %% 2 == 0, if (is.null(names)) 0:2 else sample(names, sample(2, 1))
      )
    }, extents, if (is.null(own)) list(NULL) else own)
    f <- function(x) signature(array(x, extents, own)[indices[[1]], indices[[2]], indices[[3]]])
    compiled <- objective(f, point)
    expect_null(compiled$reason)
    expect_equal(compiled$value(rev(point)), f(rev(point)))
  }
})

test_that("a list that grows in place leaves its copies alone", {
  expect_faithful(function(x) {
    grown <- list(x[1])
    copies <- list()
    for (i in 2:6) {
      if (i %% 2 == 0) copies[[length(copies) + 1]] <- grown
      earlier <- if (i == 3) grown else copies
      grown[[1]] <- x[i]^2
      if (x[i] > 0) grown[[1]] <- grown[[1]] * x[i]
      grown[[i]] <- sum(unlist(earlier))
    }
    signature(unlist(c(grown, copies)))
  }, point[1:6])
})

test_that("sums and apply() over arrays, and lists of uneven parts, compile", {
  parts <- list(
    function(A) signature(rowSums(A)) + signature(colSums(A)),
    function(A) signature(rowSums(A, dims = 2)) + signature(colSums(A, dims = 2)),
    function(A) rowSums(A)[["b"]]^2 + sum(colMeans(A)^2) + sum(rowMeans(A)^2),
    function(A) sum(1:35 * apply(A, c(3, 1), function(v) sum(v^2))),
    function(A) sum(1:7 * apply(A, "r", function(m) m["b", 2]^2)),
    function(A) sum(apply(A, 1:2, function(v) v[c("B", "C")]^2)[2, 3, ]),
    function(A) signature(unlist(sapply(0:3, function(k) A[1, seq_len(k), 1]))),
    function(A) signature(unlist(list(list(1, A[2]), list(A[3])), recursive = FALSE)[[3]])
  )
  for (part in parts) expect_faithful(function(x) part(array(x, extents, labels)), point)
})
