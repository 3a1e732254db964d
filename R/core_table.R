#' Tables and names
#'
#' The graph methods, [solve_tsp()], [knapsack()], [transportation_model()] and [lp_model()] read
#' their input by the same six rules. Where the rules leave two readings, the call stops, names
#' both, and shows how to choose. The printed result says how the input was read.
#'
#' A table is a data frame, a tibble, a data.table, or the path of a CSV file in UTF-8. The file
#' needs a row of headings. It may have a title above them, and notes below an empty line at the
#' end, each with one cell in a line. Its separator may be a comma, a tab, or a semicolon with
#' decimal commas. Read a file in another encoding with [read.csv()] and its `fileEncoding`.
#'
#' @section Rule 1, a column is used because of what it is called:
#' Case, spaces, punctuation and a unit do not matter, so `Distance (km)` is a distance. For an
#' axis, one word of the heading is enough, as in `stop_lon` or `XCOORD`.
#'
#' | Role | Usual names |
#' | --- | --- |
#' | `from` | from, source, origin, start, tail |
#' | `to` | to, target, destination, end, head |
#' | `weight` of an edge | weight, distance, length, time, duration, km, miles, minutes, min |
#' | `cost` | cost, price, fare, toll |
#' | `capacity` | capacity, cap, max load, max flow, upper, bandwidth |
#' | `lower` | lower, min, min flow |
#' | `x`, `y`, `z` | x, east, easting; y, north, northing; z |
#' | `lon`, `lat` | lon, long, lng, longitude; lat, latitude |
#' | `value` of an item | value, profit, benefit, utility, worth |
#' | `weight` of an item | weight, size, volume, mass |
#' | `count` of an item | count, quantity, copies, stock, available |
#' | `row`, `column`, `value` of an entry | row, constraint; column, variable; value, coefficient |
#' | `label` | name, label, city, item, id, no, and the row numbers that [write.csv()] adds |
#'
#' A column with the role's own name comes first. If two others could fill a role, the call stops.
#' The weight and the cost of an edge stand in for each other, so `km` beside `cost` is such a case.
#' The argument `columns` settles it, as in `columns = c(weight = "km")`. It takes names or
#' positions, and `NA` means that no column has the role.
#'
#' @section Rule 2, otherwise it is used if it is the only one that could serve:
#' The only column of numbers that is left gives the weights, whatever it is called, unless it is
#' called after another role. A column of labels never does. If a table has no capacities or counts
#' but does have an unknown column that could be them, the call stops. So it does if the headings
#' look like a row of the data.
#'
#' @section Rule 3, a cell holds a plain number:
#' Text counts as a number if it is nothing but one, with a decimal point or comma. A unit, a
#' currency or a mark between thousands is an error, and so is "1.200" if nothing else in its column
#' shows what the point means. A `difftime` counts in its own units. Spaces around a cell do not
#' matter, and a dash is an empty cell.
#'
#' @section Rule 4, empty lines and totals are not data:
#' Empty rows are left out, and so are empty columns without a heading. The last row is a total if
#' it holds the sum of a column and is called "Total" or has no label; so is a last column of sums
#' called "Total". The call stops at any other row that is called "Total" or "Average", and at a
#' last row that alone has no label or that holds the sum of every column. [lp_model()] looks for no
#' totals, since a constraint may well be one.
#'
#' @section Rule 5, names are matched wherever there are names:
#' A named vector is matched to the names of the variables, rows or columns, in any order, and a
#' matrix whose names fit only the other way round is transposed. Names that do not match are an
#' error; use [unname()] to go by position. Names that only count, such as V1, V2, V3, need not
#' match. A bound may name only some of the variables. A table with one column of labels and one of
#' numbers will do for a named vector.
#'
#' @section Rule 6, a square table runs from the row to the column:
#' A table is square if its headings label its rows, or if it has as many columns of numbers as rows
#' and nothing on its diagonal. If one half of it is empty, a tour takes the other half both ways.
#' So does a graph, if that half is a complete table of distances with zeros on the diagonal, as in
#' a road atlas; otherwise the call stops. The argument `directed` settles it.
#'
#' @name optimlab_tables
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Road;Origin;Destination;Length (km);Minutes", "1;Bern;Zug;110,5;75", "2;Zug;Chur;125;85"
#' ), path)
#' try(dijkstra(path, "Bern", "Chur"))
#' dijkstra(path, "Bern", "Chur", columns = c(weight = "Length (km)"))
#' unlink(path)
NULL

# A table on its way to being read: its `columns`, and in `used` the position that each role took.
# `roles` has the usual names of the roles that the caller knows, and `chosen` is the user's choice.
new_table <- function(columns, arg, chosen = NULL, roles = usual_names, row_names = NULL) {
  # The cells that tell what a column is. Those that are read in full are checked then.
  for (text in Filter(is_text, c(list(names(columns), row_names), columns))) {
    check_valid_text(c(utils::head(text, telling_cells), utils::tail(text, 2)), arg)
  }
  names(columns) <- trimmed(dot_names(columns))
  table <- list2env(list(
    columns = columns, keys = name_keys(names(columns)), arg = arg, roles = roles, used = integer(),
    row_names = row_names, has_totals = FALSE
  ), parent = emptyenv())
  table$chosen <- check_chosen_columns(chosen, table)
  table
}

# The table of a user's data frame, less what is not data.
table_of <- function(frame, arg, chosen = NULL, roles = usual_names, totals = TRUE) {
  own_names <- if (is.character(attr(frame, "row.names"))) rownames(frame)
  table <- new_table(as.list(frame), arg, chosen, roles, own_names)
  check_read_whole(table)
  # A square table is whole, whatever its headings are.
  if (is.null(c(own_names, chosen)) && length(frame) != nrow(frame) && are_numbers(names(frame))) {
    check_has_headings(table, NULL)
  }
  headless <- setdiff(grep(unheaded, names(table$columns)), table$chosen)
  table_drop_columns(table, Filter(function(at) all(is_blank(table$columns[[at]])), headless))
  numbered <- starts_with_row_numbers(table$columns)
  table_drop_rows(table, empty_rows(if (numbered) table$columns[-1] else table$columns))
  table$has_totals <- totals
  if (totals) drop_total_row(table)
  if (totals) check_no_other_total(table)
  table
}

table_length <- function(table) max(lengths(table$columns), 0)

table_drop_rows <- function(table, rows) {
  if (length(rows) == 0) return()
  table$columns <- lapply(table$columns, `[`, -rows)
  table$row_names <- table$row_names[-rows]
}

table_drop_columns <- function(table, at) {
  if (length(at) == 0) return()
  table$chosen[] <- match(table$chosen, seq_along(table$columns)[-at], 0)
  table$columns <- table$columns[-at]
  table$keys <- lapply(table$keys, `[`, -at)
}

# What write.csv(), readr and pandas call a column that had no heading, or only "#".
unheaded <- "^(#|X|X[.][0-9]*|[.]{3}[0-9]+|Unnamed[.: ]+[0-9]+|)$"

# write.csv() numbers the empty rows too. In a square table of numbers, those are no accident.
starts_with_row_numbers <- function(columns) {
  length(columns) > 2 && grepl(unheaded, names(columns)[[1]]) && counts_rows(columns[[1]]) &&
    (length(columns[[1]]) != length(columns) - 1 || any(vapply(columns, is_text, NA)))
}

# The signs of a file that was read with the wrong separator, or with its title as the headings.
check_read_whole <- function(table) {
  arg <- table$arg
  columns <- table$columns
  if (length(columns) == 1) {
    top <- c(as.character(utils::head(columns[[1]])), utils::head(table$row_names))
    if (!any(grepl("[;\t]", top))) return()
    abort(
      arg, "`", arg, "` has one column, with semicolons or tabs in it.\n",
      "Give the path of the file instead, or read it with `read.csv2()` or `read.delim()`."
    )
  }
  all_text <- all(vapply(columns, is_text, NA))
  gaps <- grepl(unheaded, names(columns)[-1])
  if (length(columns) > 1 && all_text && (all(gaps) || any(gaps) && has_word_on_top(columns))) {
    abort(
      arg, "`", arg, "` seems to have a title in place of its headings.\n",
      "Remove it from the file, or read the file with `read.csv()` and its `skip`."
    )
  }
}

has_word_on_top <- function(columns) {
  last <- as.character(utils::head(columns[[length(columns)]], telling_cells))
  length(last) > 1 && !holds_numbers(last[[1]]) && holds_numbers(last[-1])
}

# For the printed result: what the input is, and then which columns were read as what.
table_report <- function(table, what = NULL) {
  headings <- names(table$columns)
  used <- headings[table$used]
  roles <- names(table$used)
  others <- headings[setdiff(seq_along(headings), c(table$used, row_number_column(table)))]
  paste(collapse = "; ", c(
    what,
    if (length(used) > 0) {
      paste("columns", traced_listing(ifelse(
        roles == used | roles == "", used, paste(roles, "=", replace(used, used == "", "unnamed"))
      )))
    },
    if (length(others) > 0) paste("not used:", traced_listing(others)), table$notes
  ))
}
