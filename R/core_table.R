#' Tables as input
#'
#' The graph methods, [solve_tsp()], [knapsack()], [transportation_model()] and [lp_model()] all
#' read a data frame, tibble or data.table in the same way.
#'
#' @section Columns:
#' A column is used because of what it is called. Case, spaces, punctuation and a unit do not
#' matter, so `Distance (km)` is a distance.
#'
#' | Role | Usual names |
#' | --- | --- |
#' | `from` | from, source, origin, start, tail |
#' | `to` | to, target, destination, end, head |
#' | `weight` of an edge | weight, distance, length, time, duration, km, miles, minutes |
#' | `cost` | cost, price, fare, toll |
#' | `capacity` | capacity, cap, max load, max flow, upper, bandwidth |
#' | `lower` | lower, min, min flow |
#' | `x`, `y`, `z` | x or easting, y or northing, z |
#' | `lon`, `lat` | lon, long, lng, longitude; lat, latitude |
#' | `value` of an item | value, profit, benefit, utility, worth |
#' | `weight` of an item | weight, size, volume, mass |
#' | `row`, `column`, `value` of an entry | row, constraint; column, variable; value, coefficient |
#' | `label` | name, label, city, item, id, no, and the row numbers that [write.csv()] adds |
#'
#' A column with the role's own name comes first. If two others could fill a role, that is an error.
#' The argument `columns` settles it, as in `columns = c(weight = "minutes")`; `NA` there means that
#' no column has the role. The printed result says which columns were used, and which columns of
#' numbers were not.
#'
#' @section Cells:
#' Empty rows are dropped, and so are spaces around labels. Factors count as their text, and a
#' `difftime` as its number in its own units. Numbers may be text, with a decimal comma, with marks
#' between thousands, or all with the same unit or currency. If the text leaves open what a mark
#' means, as "1,200" and "1.200 EUR" do, that is an error.
#'
#' @section Names:
#' A named vector is matched to the names of a matrix's rows or columns, in any order. Names that
#' match only in part are an error. A matrix whose names fit only the other way round is
#' transposed. If none match either way, they go by position. A table with one column of
#' labels and one of numbers will do for a named vector.
#'
#' @name optimlab_tables
#' @examples
#' roads <- read.csv(text = "Road,Origin,Destination,Length (km),Minutes
#'   1,Bern,Zug,110,75
#'   2,Zug,Chur,125,85")
#' dijkstra(roads, "Bern", "Chur", columns = c(weight = "Minutes"))
NULL

usual_names <- list(
  from = c("from", "source", "origin", "start", "tail", "src", "orig"),
  to = c("to", "target", "destination", "end", "head", "dest", "dst", "sink"),
  weight = c(
    "weight", "weights", "distance", "dist", "length", "len", "time", "duration", "km", "miles",
    "kilometres", "kilometers", "metres", "meters", "minutes", "mins", "hours", "seconds"
  ),
  cost = c("cost", "costs", "price", "fare", "toll", "freight"),
  capacity = c("capacity", "cap", "maxload", "maxflow", "upper", "upperbound", "bandwidth"),
  lower = c("lower", "lowerbound", "min", "minimum", "minflow"),
  x = c("x", "easting"), y = c("y", "northing"), z = "z",
  lon = c("lon", "long", "lng", "longitude"), lat = c("lat", "latitude"),
  label = c(
    "label", "name", "names", "city", "town", "place", "location", "stop", "site", "item", "node",
    "vertex", "customer", "id", "no", "nr", "number", "index", "idx", "row", "rowid", "rowname",
    "rownumber", "edge", "arc", "road", "route", "link", "code"
  )
)

# Words that say nothing of a column's role, unless they are all there is.
filler_words <- c(
  "id", "no", "name", "node", "vertex", "city", "station", "code", "total", "unit", "per", "edge",
  "arc", "road", "item", "travel", "driving", "shipping", "transport", "max", "coord", "coordinate",
  "pos", "in", "km", "m", "mi", "miles", "min", "mins", "minutes", "h", "hours", "s", "sec", "kg",
  "g", "t", "ton", "tons", "tonne", "tonnes", "lb", "lbs", "l", "eur", "usd", "chf", "gbp", "pln",
  "deg", "degrees"
)

# Each name in words, as a whole, and without its filler words.
name_keys <- function(names) {
  # read.csv() leaves a byte-order mark in the first name, in one of these forms.
  names <- sub("^(X[.]U[.]FEFF[.]|\u00ef[.][.]|X[.]{3}(?=[[:alpha:]]))", "", names, perl = TRUE)
  words <- strsplit(tolower(gsub("([a-z])([A-Z])", "\\1 \\2", names)), "[^[:alnum:]]+")
  list(
    words = words, whole = vapply(words, paste, "", collapse = ""),
    core = vapply(words, function(own) paste(own[!(own %in% filler_words)], collapse = ""), "")
  )
}

# A table on its way to being read: its `columns`, and in `used` the position that each role took.
# `roles` has the usual names of the roles that the caller knows, and `chosen` is the user's choice.
table_of <- function(frame, arg, chosen = NULL, roles = usual_names) {
  columns <- as.list(frame)
  names(columns) <- trimmed(as_valid_text(dot_names(columns)))
  empty <- empty_rows(if (starts_with_row_numbers(columns)) columns[-1] else columns)
  if (length(empty) > 0) columns <- lapply(columns, `[`, -empty)
  own_names <- if (is.data.frame(frame) && is.character(attr(frame, "row.names"))) rownames(frame)
  table <- list2env(list(
    columns = columns, keys = name_keys(names(columns)), arg = arg, roles = roles, used = integer(),
    row_names = if (length(empty) > 0) own_names[-empty] else own_names
  ), parent = emptyenv())
  check_read_whole(table)
  table$chosen <- check_chosen_columns(chosen, table)
  table
}

# write.csv() numbers the empty rows too. In a square table of numbers, those are no accident.
starts_with_row_numbers <- function(columns) {
  if (length(columns) < 3 || !grepl(unheaded, names(columns)[[1]])) return(FALSE)
  count <- length(columns[[1]])
  is.numeric(columns[[1]]) && isTRUE(all(diff(columns[[1]]) == 1)) &&
    (count != length(columns) - 1 || any(vapply(columns, is_text, NA)))
}

# The signs of a file that was read with the wrong separator, or with its title as the headings.
check_read_whole <- function(table) {
  arg <- table$arg
  top <- lapply(Filter(is_text, table$columns), function(column) {
    tolower(as_valid_text(as.character(utils::head(column, 5))))
  })
  if (length(table$columns) == 1 && any(grepl("[;\t]", unlist(top)))) {
    abort(
      arg, "`", arg, "` has one column, with semicolons or tabs in it.\n",
      "Read the file with `read.csv2()` or `read.delim()`."
    )
  }
  if (length(top) < max(2, length(table$columns))) return()
  known <- setdiff(unlist(table$roles), c(usual_names$label, "x", "y", "z"))
  row <- which(Reduce(`+`, lapply(top, `%in%`, known)) >= 2)
  if (length(row) == 1 && row < length(top[[1]]) && any(vapply(table$columns, holds_numbers, NA))) {
    abort(
      arg, "The headings of `", arg, "` seem to be in its row ", row, ".\n",
      "Read the file with `skip`, to pass over the lines above them."
    )
  }
}

check_chosen_columns <- function(chosen, table) {
  if (is.null(chosen)) return(integer())
  chosen <- if (is.list(chosen) && all(lengths(chosen) == 1)) unlist(chosen) else chosen
  if (!is.atomic(chosen) || is.null(names(chosen)) || anyDuplicated(names(chosen))) {
    abort_expected("columns", "named by role, as in `c(weight = \"km\")`", chosen)
  }
  for (role in names(chosen)) check_choice(role, "columns", names(table$roles))
  at <- if (is.numeric(chosen)) {
    match(chosen, seq_along(table$columns))
  } else {
    match(chosen, names(table$columns))
  }
  if (!is.numeric(chosen)) {
    at[is.na(at)] <- match(name_keys(as.character(chosen))$whole, table$keys$whole)[is.na(at)]
  }
  at[is.na(chosen)] <- 0
  if (anyNA(at)) {
    abort(
      "columns", "`columns` names ", backticked(chosen[is.na(at)]), ", but `", table$arg, "` has ",
      backticked(names(table$columns)), "."
    )
  }
  stats::setNames(at, names(chosen))
}

check_no_columns <- function(columns, arg) {
  if (!is.null(columns)) abort("columns", "`columns` applies only if `", arg, "` is a table.")
}

# The free columns that the role's usual names fit, or only the one with its own name.
table_candidates <- function(table, role) {
  if (role %in% names(table$chosen)) return(setdiff(table$chosen[[role]], 0))
  free <- setdiff(seq_along(table$columns), c(table$used, table$chosen))
  if (role %in% c("x", "label")) free <- setdiff(free, row_number_column(table))
  own <- free[table$keys$whole[free] == role]
  usual <- table$roles[[role]]
  if (length(own) > 0) return(own)
  free[table$keys$whole[free] %in% usual | table$keys$core[free] %in% usual]
}

# What write.csv(), readr and pandas call the column that had no heading.
unheaded <- "^(X|X[.]1|[.]{3}1|Unnamed[.: ]+0|)$"

row_number_column <- function(table) {
  first <- c(names(table$columns), "none")[[1]]
  is_axis <- first == "X" && sum(table$keys$whole == "x") == 1 && "y" %in% table$keys$whole
  if (!is_axis && grepl(unheaded, first)) 1L else integer()
}

# The position of the role's column, now taken, or NULL if it has none.
table_take <- function(table, role, at = table_candidates(table, role)) {
  if (length(at) > 1) {
    abort(
      table$arg, "In `", table$arg, "`, ", backticked(names(table$columns)[at]), " could each be `",
      role, "`.\n", choose_column(table, role, at)
    )
  }
  if (length(at) == 1) table$used[[role]] <- at
  if (length(at) == 1) at
}

table_need <- function(table, role) {
  at <- table_take(table, role)
  if (is.null(at)) abort_no_column(table, role)
  at
}

abort_no_column <- function(table, role, could_be = table_unread(table)) {
  others <- names(table$columns)[setdiff(seq_along(table$columns), table$used)]
  abort(
    table$arg, "`", table$arg, "` must have a column `", role, "`",
    if (length(others) > 0) paste0("; it has ", backticked(others)), ".",
    if (length(could_be) > 0) on_new_line(choose_column(table, role, could_be))
  )
}

choose_column <- function(table, role, at) {
  name <- names(table$columns)[[at[[1]]]]
  choice <- if (sum(names(table$columns) == name) > 1) at[[1]] else paste0("\"", name, "\"")
  paste0("Say which, as in `columns = c(", role, " = ", choice, ")`.")
}

# The free columns that only tell rows apart, whatever they hold.
table_identifiers <- function(table) {
  keys <- table$keys
  named <- keys$whole %in% usual_names$label | keys$core %in% usual_names$label |
    grepl("(^|[ ._])(id|no|nr|code|name)$", names(table$columns), ignore.case = TRUE)
  setdiff(c(row_number_column(table), which(named)), c(table$used, table$chosen))
}

# The free columns that hold numbers, and so could matter.
table_unread <- function(table) {
  free <- setdiff(seq_along(table$columns), c(table$used, table$chosen, table_identifiers(table)))
  free[vapply(table$columns[free], holds_numbers, NA)]
}

table_numbers <- function(table, at) {
  as_numbers(table$columns[[at]], table$arg, paste0(table$arg, "$", names(table$columns)[[at]]))
}

table_filled_numbers <- function(table, at) {
  numbers <- table_numbers(table, at)
  if (!anyNA(numbers)) return(numbers)
  abort(
    table$arg, "`", table$arg, "$", names(table$columns)[[at]], "` has no number in row ",
    which(is.na(numbers))[[1]], ".\nFill it in, or drop that row."
  )
}

# What the rows are called, or NULL. Text is better than numbers, and 1 to n says nothing.
table_labels <- function(table) {
  free <- setdiff(seq_along(table$columns), c(table$used, table$chosen))
  texts <- free[!vapply(table$columns[free], holds_numbers, NA)]
  identifiers <- table_identifiers(table)
  ranked <- if ("label" %in% names(table$chosen)) {
    setdiff(table$chosen[["label"]], 0)
  } else {
    unique(c(intersect(identifiers, texts), texts, rev(identifiers)))
  }
  for (at in ranked) {
    labels <- as_labels(table$columns[[at]])
    usable <- !anyNA(labels) && (!anyDuplicated(labels) || at %in% c(identifiers, table$chosen))
    if (!usable || identical(labels, as.character(seq_along(labels)))) next
    table_take(table, "label", at)
    return(labels)
  }
  if (!is.null(table$row_names)) trimmed(table$row_names)
}

# The columns of numbers as a matrix, with the labels as its row names. `count` is how many are
# expected, which lets a column be called `id` and still be one of them.
table_matrix <- function(table, count = NA) {
  numeric <- setdiff(which(vapply(table$columns, holds_numbers, NA)), table$chosen)
  kept <- if (length(numeric) %in% count) numeric else table_unread(table)
  table$used <- c(table$used, stats::setNames(kept, rep("", length(kept))))
  cells <- lapply(kept, table_numbers, table = table)
  matrix(
    as.double(unlist(cells)), max(lengths(table$columns), 0), length(kept),
    dimnames = list(table_labels(table), names(table$columns)[kept])
  )
}

# Whether the headings are the labels of the rows, as only those of a table of distances are.
table_names_its_rows <- function(table) {
  first <- as_labels(table$columns[[1]])
  mostly_among(first, names(table$columns)[-1]) ||
    mostly_among(table$row_names, names(table$columns))
}

# The numbers of such a table, with its rows and columns in one order.
table_square <- function(table) {
  first <- table$columns[[1]]
  if (length(table$columns) > length(first)) table$chosen[["label"]] <- 1
  cells <- table_matrix(table, length(first))
  if (is.null(rownames(cells))) rownames(cells) <- as_labels(first)
  at <- name_order(colnames(cells), rownames(cells), table$arg)
  if (is.null(at)) return(cells)
  structure(cells[, at, drop = FALSE], dimnames = dimnames(cells)[c(1, 1)])
}

# For the printed result.
table_report <- function(table) {
  used <- names(table$columns)[table$used]
  roles <- names(table$used)
  unread <- names(table$columns)[table_unread(table)]
  paste0(
    traced_listing(ifelse(roles == used | roles == "", used, paste(roles, "=", used))),
    if (length(unread) > 0) paste("; not used:", traced_listing(unread))
  )
}
