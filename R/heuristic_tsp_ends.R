# Where a tour starts and ends.

# Whether the tour is `open`, and the positions of its `start` and `end` if they are given.
tsp_ends <- function(cities, open, start, end) {
  start <- tsp_find_city(start, "start", cities)
  end <- tsp_find_city(end, "end", cities)
  same <- !is.null(end) && identical(start, end)
  open <- if (is.null(open)) !is.null(end) && !same else check_flag(open, "open")
  if (open && same && cities$count > 1) {
    abort("end", "An open tour cannot `end` at its `start`. For a round trip, leave out `open`.")
  }
  if (!open && length(unique(c(start, end))) > 1) {
    abort("open", "A round trip ends at its `start`. To stop at `end`, leave out `open`.")
  }
  if (open && !same) list(open = TRUE, start = start, end = end) else tsp_round_trip(c(start, end))
}

tsp_round_trip <- function(start = NULL) list(open = FALSE, start = utils::head(start, 1))

tsp_find_city <- function(city, arg, cities) {
  if (is.null(city)) return(NULL)
  if (is.factor(city)) city <- as.character(city)
  if (!(is.character(city) || is.numeric(city)) || length(city) != 1 || is.na(city)) {
    abort_expected(arg, "the name or the position of one city", city)
  }
  labels <- as.character(if (is.null(cities$labels)) seq_len(cities$count) else cities$labels)
  text <- trimmed(graph_label_text(city))
  found <- unique(c(
    which(trimmed(labels) == text), if (is.numeric(city)) which(seq_along(labels) == city)
  ))
  if (length(found) != 1) abort_unclear_city(city, arg, labels, found)
  found
}

abort_unclear_city <- function(city, arg, labels, found) {
  if (length(found) == 0) {
    abort(
      arg, "`", arg, "` is ", city, ", which is no city's name, nor a position from 1 to ",
      length(labels), ".", on_new_line(if (is.character(city)) did_you_mean(city, labels))
    )
  }
  abort(
    arg, "`", arg, "` could be the city at position ", found[[1]], " or that at ", found[[2]],
    ".\n", if (is.numeric(city)) {
      paste0("Give its name as text: \"", labels[[found[[1]]]], "\" or \"", labels[[city]], "\".")
    } else {
      "Give its position."
    }
  )
}

# A round trip is turned to its start. In an open tour, the fixed ends move to their places.
tsp_between_ends <- function(tour, ends) {
  if (anyNA(tour)) return(tour)
  if (ends$open) return(c(ends$start, setdiff(tour, c(ends$start, ends$end)), ends$end))
  tour[(seq_along(tour) + match(c(ends$start, 1)[[1]], tour) - 2) %% length(tour) + 1]
}

tsp_rows_between_ends <- function(tours, ends) {
  if (is.null(c(ends$start, ends$end))) return(tours)
  for (k in seq_len(nrow(tours))) tours[k, ] <- tsp_between_ends(tours[k, ], ends)
  tours
}

tour_ends <- function(result) attr(migrated(result), "ends")

tour_noun <- function(result) if (tour_ends(result)$open) "Open tour" else "Tour"

tour_ends_lines <- function(result) {
  ends <- tour_ends(result)
  if (!ends$open) return(NULL)
  labels <- city_labels(result)
  fixed <- c(
    if (!is.null(ends$start)) paste("starts at", labels[[ends$start]]),
    if (!is.null(ends$end)) paste("ends at", labels[[ends$end]])
  )
  if (is.null(fixed)) return(say("The tour is open: it may start and end anywhere."))
  c(
    say("The tour is open, and always #.", paste(fixed, collapse = " and ")),
    if (!identical(attr(result, "working")$kind, "tour")) {
      say("In each order below, a fixed end counts as in its place, wherever it stands.")
    }
  )
}
