# Matching vectors and matrices by their names. See ?optimlab_tables.

# Where both are named, values go by name, so that c(b = 0) can never end up applying to `a`.
in_order_of <- function(value, arg, labels) {
  at <- name_order(names(value), labels, arg)
  if (is.null(at)) value else stats::setNames(value[at], labels)
}

# Where each label is among `given`, or NULL if they go by position.
name_order <- function(given, labels, arg) {
  if (is.null(labels) || is.null(given) || is_in_order(given, labels)) return(NULL)
  at <- match_labels(labels, given)
  if (all(is.na(at))) return(NULL)
  if (anyNA(at) || anyDuplicated(at) || length(given) != length(labels)) {
    listed <- function(lead, names) {
      if (length(names) > 0) paste0("\n", lead, ": ", traced_listing(paste0("`", names, "`")), ".")
    }
    abort(
      arg, "The names of `", arg, "` match only in part, and it must name all or none.",
      listed("Unknown or repeated", given[-at[!is.na(at)]]),
      listed("Missing", labels[is.na(at) | duplicated(at)])
    )
  }
  at
}

is_in_order <- function(given, labels) {
  identical(given, labels) ||
    (length(given) == length(labels) && all(given == labels | given == "", na.rm = TRUE))
}

# Exactly, or else but for case, stray spaces and what read.csv() does to a heading.
match_labels <- function(labels, given) {
  at <- match(labels, given, incomparables = "")
  if (!anyNA(at)) return(at)
  loose <- function(text) tolower(make.names(trimmed(as_valid_text(text))))
  spare <- replace(loose(given), c(at[!is.na(at)], which(given == "")), NA)
  ifelse(is.na(at), match(loose(labels), spare), at)
}

mostly_among <- function(labels, given) {
  length(labels) > 1 && length(given) > 0 && !anyNA(labels) &&
    mean(!is.na(match_labels(labels, given))) > 0.5
}

# The matrix, turned if the names that its rows and columns should have fit only the other way.
oriented <- function(cells, rows, columns) {
  if (is.data.frame(cells) || length(dim(cells)) != 2) return(cells)
  shared <- function(given, labels) {
    !is.null(given) && !is.null(labels) && !all(is.na(match_labels(labels, given)))
  }
  fits <- function(own) shared(rows, own[[1]]) || shared(columns, own[[2]])
  if (fits(dimnames(cells)) || !fits(rev(dimnames(cells)))) return(cells)
  if (isS4(cells)) Matrix::t(cells) else t(cells)
}

# One number is for all the variables, whatever its name. That name may be a misspelt variable.
warn_of_near_name <- function(value, arg, labels) {
  if (length(value) != 1 || length(labels) < 2 || !isTRUE(nchar(names(value)) > 3)) return()
  hint <- did_you_mean(names(value), labels)
  if (is.null(hint)) return()
  warn(
    "order", "`", arg, "` applies to every variable, though it is named `", names(value), "`.\n",
    hint, " Then give a number for each variable."
  )
}
