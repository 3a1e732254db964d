# A model in the form that all solvers read alike, and the way back from it.
#
# What a file cannot say to every solver goes into helper variables, whose names start with ~, and
# into notes, which are comments such as "~column x_1 x%201". Each is undone only if the model that
# was read still fits it, and undoing it never changes the plan. So a file that has been edited
# means here what it means to any solver.

# Other solvers take a limit of this size as infinite.
lp_file_infinity <- 1e20

# With all their digits, and 1e30 for infinity.
exact_text <- function(numbers) {
  distinct <- unique(as.double(numbers))
  cpp_exact_text(pmin(pmax(distinct, -lp_huge), lp_huge))[match(numbers, distinct)]
}

# The `model` to write, with plain names, whole bounds for integers and finite right-hand sides, and
# the `notes` that restore it. `plain()` makes names fit for the format.
lp_file_form <- function(model, plain) {
  rows <- lp_file_names(names(model$rhs), lp_row_names(model), "row", plain)
  columns <- lp_file_names(names(model$cost), variable_names(model$cost), "column", plain)
  names(model$rhs) <- rows$labels
  names(model$cost) <- columns$labels
  whole <- lp_whole_bounds(model)
  bound_notes <- lapply(names(whole), function(side) {
    moved <- which(whole[[side]] != model[[side]])
    lp_notes(side, columns$labels[moved], exact_text(model[[side]][moved]))
  })
  model[names(whole)] <- whole
  limits <- abs(c(model$lower, model$upper, model$rhs, model$ranges))
  list(model = lp_with_row_slacks(model, which(is.infinite(model$rhs))), notes = c(
    if (any(limits >= lp_file_infinity & limits < Inf)) "~infinity 1e30",
    rows$notes, columns$notes, unlist(bound_notes)
  ))
}

# `shown` has a name for each, also where `given` has none.
lp_file_names <- function(given, shown, kind, plain) {
  if (is.null(given)) return(list(labels = shown, notes = paste0("~unnamed ", kind, "s")))
  given <- enc2utf8(replace(given, is.na(given), ""))
  labels <- plain(enc2utf8(shown))
  # A name that is fine stays with its owner, and the changed ones give way.
  turn <- order(labels != given)
  labels[turn] <- make.unique(labels[turn], "_")
  changed <- which(labels != given)
  list(labels = labels, notes = lp_notes(kind, labels[changed], given[changed]))
}

# CBC takes names of up to 100 characters, and make.unique() needs some room.
lp_longest_name <- 90

# The model's name as one word.
lp_title_word <- function(name) {
  substr(gsub("[^A-Za-z0-9_.-]", "_", enc2utf8(name), perl = TRUE), 1, 60)
}

# GLPK refuses an integer variable with a fractional bound. The slack is that of solve_milp().
lp_whole_bounds <- function(model) {
  list(
    lower = ifelse(model$integer, ceiling(model$lower - 1e-9) + 0, model$lower),
    upper = ifelse(model$integer, floor(model$upper + 1e-9), model$upper)
  )
}

# Texts are percent-encoded, so that none can end its line, and long ones go on in further notes.
lp_notes <- function(kind, labels, texts) {
  width <- 60
  odd <- grep("[^!-$&-~]", texts, perl = TRUE)
  texts[odd] <- vapply(texts[odd], utils::URLencode, "", reserved = TRUE, repeated = TRUE)
  counts <- pmax(ceiling(nchar(texts) / width), 1)
  from <- sequence(counts, by = width)
  pieces <- substr(rep(texts, counts), from, from + width - 1)
  trimws(paste0("~", kind, " ", rep(labels, counts), " ", pieces, recycle0 = TRUE))
}

lp_with_columns <- function(model, names, cost, lower, upper) {
  labels <- c(names(model$cost), names)
  added <- list(cost = cost, lower = lower, upper = upper, integer = FALSE)
  model[names(added)] <- Map(c, model[names(added)], lapply(added, rep_len, length(names)))
  names(model$cost) <- labels
  model
}

lp_with_constant_column <- function(model, name) {
  if (model$constant == 0) return(model)
  model <- lp_with_columns(model, name, model$constant, 1, 1)
  replace(model, "constant", 0)
}

# Makes equations of rows with a range or with no limit. The slack of the second kind is free.
lp_with_row_slacks <- function(model, rows) {
  if (length(rows) == 0) return(model)
  slacks <- lp_entries(
    rows, length(model$cost) + seq_along(rows), ifelse(model$dir[rows] == "<=", 1, -1)
  )
  free <- is.infinite(model$rhs[rows])
  model <- lp_with_columns(model, paste0("~r_", rows), 0, ifelse(free, -Inf, 0), model$ranges[rows])
  model$entries <- lp_join_entries(model$entries, slacks)
  model$dir[rows] <- "="
  model$rhs[rows[free]] <- 0
  model$ranges[rows] <- Inf
  model
}
