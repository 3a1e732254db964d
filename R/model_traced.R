# Comparisons in functions that do not compile. R runs them unchanged, but with operators that give
# a label such as "#7" for each element and note its residual. A comparison whose labels do not come
# out in the result is an ordinary test, and gives TRUE or FALSE as ever.

# As read_residuals().
traced_reading <- function(f, x, returned) {
  tape <- new.env(FALSE)
  watched <- with_operators(f, tracing_operators(tape))
  rows_with <- function(sites, f = watched) {
    tape$sites <- sites
    keeping_stream(suppressWarnings(traced_rows(labelled(f, x, tape), tape)))
  }
  truths <- unlist(returned, use.names = FALSE)
  passes <- function(sites) {
    rows <- catching(rows_with(sites), function(e) NULL)
    identical(rows$size, length(truths)) && bears_out(returned, rows, rows$values) &&
      all(is.na(truths[rows$place[is.na(rows$values)]]))
  }
  # Usually all are returned. Otherwise each is tried in turn, as it is met.
  sites <- if (!passes(NULL)) list()
  tried <- 0
  while (!is.null(sites) && tried <= length(tape$met)) {
    if (passes(c(sites, tape$met[tried]))) sites <- c(sites, tape$met[tried])
    tried <- tried + 1
  }
  first <- rows_with(sites)
  check_no_null_side(tape$null_side, returned)
  if (any(first$operator == "number" & first$values %in% 0:1)) {
    marking <- with_operators(f, c(tracing_operators(tape), c = marking_truths))
    marked <- catching(rows_with(sites, marking), function(e) NULL)
    if (identical(marked$place, first$place)) first$operator <- marked$operator
  }
  quickly <- replaying(f, first)
  at <- function(x, ...) {
    values <- quickly(x)
    if (!is.null(values)) return(values)
    rows <- catching(traced_rows(labelled(watched, x, tape), tape), function(e) NULL)
    if (fits_layout(rows, first)) rows$values
  }
  c(first[c("place", "operator", "is_equality", "values")], at = at)
}

# The residuals at x if `f` makes the same comparisons there as at `first`, and otherwise NULL. Only
# the calls that gave labels then are diverted, so that the tests of a simulation run at full speed.
replaying <- function(f, first) {
  if (!all(vapply(first$sites, is.call, NA))) return(function(x) NULL)
  count <- 0
  values <- first$all_values
  sizes <- lengths(values)
  operators <- unlist(first$operators)
  labels <- first$labels
  replay <- function(operator, e1, e2) {
    count <<- count + 1
    if (count > length(sizes) || operators[[count]] != operator) return(NA)
    values[[count]] <<- if (operator == ">=") e2 - e1 else e1 - e2
    labels[[count]]
  }
  texts <- vapply(unique(first$sites), deparse1, "")
  divert <- function(code) diverted(code, unique(operators), texts)
  quick <- catching(with_operators(f, list(.replay = replay), divert), function(e) NULL)
  function(x) {
    count <<- 0
    returned <- catching(quick(x), function(e) NULL)
    same <- count == length(sizes) && identical(lengths(values), sizes)
    residuals <- if (same) unlist(values, use.names = FALSE)
    if (!is.numeric(residuals)) return(NULL)
    if (identical(returned, first$returned) && !anyNA(first$label)) return(residuals[first$label])
    tape <- list(count = length(residuals), values = values, operators = operators)
    rows <- traced_rows(returned, tape)
    if (fits_layout(rows, first)) rows$values
  }
}

diverted <- function(code, operators, texts) {
  if (!is.call(code) || !any(operators %in% all.names(code))) return(code)
  name <- if (is_call_to(code, operators) && deparse1(code) %in% texts) as.character(code[[1]])
  code <- as.call(lapply(as.list(code), diverted, operators, texts))
  if (is.null(name)) code else as.call(c(quote(.replay), name, as.list(code)[-1]))
}

check_no_null_side <- function(site, returned) {
  empty <- Filter(function(part) any(vapply(leaves_of(part), identical, NA, logical())), returned)
  if (is.null(site) || length(empty) == 0) return()
  abort(
    names(empty)[[1]], "One side of `", one_line(site), "` in `", names(empty)[[1]],
    "` is NULL.\nCheck the names in it.", kind = "objective"
  )
}

labelled <- function(f, x, tape) {
  tape$count <- 0
  tape$values <- tape$operators <- tape$labelled <- tape$labels <- list()
  f(x)
}

# NULL if some comparison that gave labels has none in the result.
traced_rows <- function(returned, tape) {
  leaves <- lapply(plain_results(returned), leaves_of)
  in_equality <- rep(names(leaves) == "equality", lengths(leaves))
  leaves <- unlist(leaves, FALSE, FALSE)
  words <- strsplit(as.character(unlist(lapply(leaves, as_words))), " ", fixed = TRUE)
  text <- as.character(unlist(words))
  place <- rep(seq_along(words), lengths(words))
  leaf <- rep(seq_along(leaves), lengths(leaves))[place]
  label <- match(text, paste0("#", seq_len(tape$count)))
  note <- rep(seq_along(tape$values), lengths(tape$values))[label]
  if (length(unique(tape$labelled[setdiff(note, NA)])) < length(unique(tape$labelled))) return(NULL)
  plain <- is.na(label)
  operator <- as.character(tape$operators)[note]
  operator[plain] <- ifelse(text[plain] %in% c("FALSE", NA), "logic", "number")
  values <- as.double(unlist(tape$values))[label]
  values[plain] <- suppressWarnings(as.double(sub("FALSE", "1", text[plain])))
  is_equality <- operator == "==" | (operator == "number" & in_equality[leaf])
  # In the compiler's order.
  kept <- setdiff(order(leaf, sequence(lengths(words))), which(text == "TRUE"))
  list(
    size = length(words), place = place[kept], operator = operator[kept],
    is_equality = is_equality[kept], values = values[kept], label = label[kept],
    returned = returned, operators = tape$operators, sites = tape$labelled, labels = tape$labels,
    all_values = tape$values
  )
}

leaves_of <- function(value) {
  if (is.list(value)) unlist(lapply(value, leaves_of), FALSE, FALSE) else list(value)
}

as_words <- function(leaf) if (is.double(leaf)) sprintf("%a", leaf) else as.character(leaf)

# A copy of `f`, and of the user's functions that it uses, that see these `operators`.
with_operators <- function(f, operators, change = identity) {
  originals <- closures_used(f)
  copies <- lapply(originals, function(original) {
    home <- list2env(c(operators, joining_operators), parent = environment(original))
    as.function(c(formals(original), list(change(body(original)))), home)
  })
  for (k in seq_along(originals)) {
    used <- map_leaves(outer_functions(originals[[k]]), function(value) {
      at <- position_in(value, originals)
      if (is.na(at)) value else copies[[at]]
    })
    list2env(used[!(names(used) %in% names(joining_operators))], environment(copies[[k]]))
  }
  copies[[1]]
}

# Only the `sites` of the tape give labels, or all if those are NULL.
tracing_operators <- function(tape) {
  lapply(stats::setNames(nm = c(comparison_operators, "!=")), function(operator) {
    compare <- get(operator, baseenv())
    function(e1, e2) {
      # Against NULL, R compares nothing, and so a misspelt name would ask for nothing.
      if (is.null(e1) || is.null(e2)) tape$null_side <- sys.call()
      if (!is_measurable(e1, e2)) return(compare(e1, e2))
      # Where the operator is handed to Map() or the like, all such uses count as one.
      site <- if (is_call_to(sys.call(), operator)) sys.call() else operator
      if (!is.null(tape$sites) && is.na(position_in(site, tape$sites))) {
        if (is.na(position_in(site, tape$met))) tape$met <- c(tape$met, list(site))
        return(compare(e1, e2))
      }
      values <- if (operator == ">=") e2 - e1 else e1 - e2
      if (isS4(values) || is.data.frame(values)) values <- as.matrix(values)
      if (length(values) == 0) return(compare(e1, e2))
      k <- length(tape$values) + 1
      tape$values[[k]] <- as.double(values)
      tape$operators[[k]] <- operator
      tape$labelled[[k]] <- site
      labels <- unclass(values)
      labels[] <- paste0("#", tape$count + seq_along(values))
      tape$count <- tape$count + length(values)
      tape$labels[[k]] <- labels
    }
  })
}

is_measurable <- function(e1, e2) {
  is_amount <- function(side) is.numeric(side) || isS4(side) || is.data.frame(side)
  if (is_amount(e1)) is_amount(e2) || is.logical(e2) else is.logical(e1) && is_amount(e2)
}

# c() turns a test into 0 or 1, which would pass for a residual. This leaves a trace of that.
marking_truths <- function(...) {
  parts <- list(...)
  if (!any(vapply(parts, is.numeric, NA))) return(c(...))
  do.call(c, lapply(parts, \(part) if (is.logical(part)) rep("FALSE", length(part)) else part))
}

both_labels <- function(e1, e2) {
  if (!is.character(e1) && !is.character(e2)) return(e1 & e2)
  joined <- is.na(e1) & is.na(e2)
  joined[] <- paste(e1, e2)
  joined
}

# What has to pass labels on, where R's own would refuse text.
joining_operators <- list(
  "&" = both_labels,
  "&&" = function(e1, e2) {
    if (!is.character(e1) && isFALSE(as.logical(e1))) return(FALSE)
    if (is.character(e1) || is.character(e2)) paste(e1, e2) else e1 && e2
  },
  all = function(..., na.rm = FALSE) { # nolint: object_name_linter.
    if (is.character(c(...))) paste(c(...), collapse = " ") else all(..., na.rm = na.rm)
  },
  vapply = function(X, FUN, FUN.VALUE, ...) { # nolint: object_name_linter.
    if (!is.logical(FUN.VALUE) || length(X) == 0) return(vapply(X, FUN, FUN.VALUE, ...))
    sapply(X, FUN, ..., simplify = "array")
  }
)
