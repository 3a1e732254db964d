# Takes the calls of exported functions in the help pages' examples, and spoils one argument at a
# time. Each call must soon return or give the package's own error.
# Usage, from the package's root: Rscript tools/bad_input.R [pattern for the functions' names]
library(optimlab)

spoilt_values <- list(
  missing_value = NA, missing_number = NA_real_, null = NULL, empty = numeric(), text = "text",
  list = list(1, "a"), closure = function(...) "text", matrix = matrix(0.5, 3, 5), long = 1:7 + 0.5,
  negative = -1, huge = 1e18, infinite = Inf, frame = data.frame()
)
patience <- 5
# A start of any shape reaches `f`, and so do `constraints` that are data, if `f` has dots.
passed_to_f <- c("x", "constraints")
exports <- grep(c(commandArgs(TRUE), "")[[1]], getNamespaceExports("optimlab"), value = TRUE)

# The arguments of each export's first call in the examples.
example_calls <- function() {
  calls <- list()
  recorders <- lapply(stats::setNames(nm = exports), function(name) {
    original <- getExportedValue("optimlab", name)
    function(...) {
      if (is.null(calls[[name]])) {
        calls[[name]] <<- as.list(match.call(original, as.call(c(original, list(...)))))[-1]
      }
      original(...)
    }
  })
  for (page in tools::Rd_db("optimlab")) {
    code <- utils::capture.output(tools::Rd2ex(page, commentDonttest = TRUE))
    place <- list2env(recorders, parent = globalenv())
    utils::capture.output(suppressWarnings(suppressMessages(eval(parse(text = code), place))))
  }
  calls
}

# What went wrong, if anything.
fault_of <- function(name, arguments, spoilt) {
  began <- Sys.time()
  setTimeLimit(elapsed = patience)
  on.exit(setTimeLimit())
  in_own_function <- FALSE
  note_place <- function(error) {
    running <- lapply(seq_len(sys.nframe()), sys.function)
    in_own_function <<- any(vapply(running, identical, NA, arguments[["f"]]))
  }
  result <- tryCatch(
    withCallingHandlers(
      suppressWarnings(suppressMessages(do.call(name, arguments, quote = TRUE))),
      error = note_place
    ),
    error = identity
  )
  if (in_own_function && spoilt %in% passed_to_f) return(NULL)
  if (Sys.time() > began + patience) return("no answer in time")
  if (inherits(result, "error") && !inherits(result, "optimlab_error")) conditionMessage(result)
}

setwd(tempdir())
grDevices::pdf(NULL)
calls <- example_calls()
faults <- sprintf("%s: no example calls it", setdiff(exports, names(calls)))
writeLines(faults)
tried <- 0
for (name in sort(names(calls))) {
  for (argument in setdiff(names(formals(name)), "...")) {
    for (kind in names(spoilt_values)) {
      arguments <- calls[[name]]
      arguments[argument] <- spoilt_values[kind]
      problem <- fault_of(name, arguments, argument)
      fault <- sprintf("%s(%s = <%s>): %s", name, argument, kind, problem)
      writeLines(fault)
      faults <- c(faults, fault)
      tried <- tried + 1
    }
  }
}
cat(tried, "calls,", length(faults), "faults\n")
quit(status = as.integer(length(faults) > 0))
