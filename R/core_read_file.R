# What the file readers share.

check_path <- function(path, arg = "path") {
  if (missing(path)) abort_missing(arg)
  if (!is.character(path) || length(path) != 1 || is.na(path) || path == "") {
    abort_expected(arg, "the name of a file", path)
  }
}

abort_file <- function(path, problem, line = NULL, hint = NULL, arg = "path") {
  place <- if (!is.null(line)) paste(" at line", format(line, scientific = FALSE))
  stop(errorCondition(
    paste0("Cannot read `", arg, "` (", path, ")", place, ": ", problem, ".", on_new_line(hint)),
    arg = arg, line = line, class = c("optimlab_error_file", "optimlab_error"), call = user_call()
  ))
}

# The text of a file as the bytes of valid UTF-8, with no byte-order mark and no zero byte.
file_text <- function(path, most_megabytes, encoding, arg = "path") {
  check_path(path, arg)
  check_encoding(encoding)
  bytes <- file_bytes(path, most_megabytes, arg)
  # iconv() gives NA for bytes that do not fit, and fails on a zero byte.
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
  if (is.na(text) || !validUTF8(text)) {
    abort_file(path, paste("it is not text in the encoding", encoding), arg = arg, hint = paste(
      "If it is a text file, save it as UTF-8 or give",
      if (arg == "path") "its `encoding`," else "`read.csv()` its `fileEncoding`,",
      "such as \"latin1\", \"windows-1252\" or \"UTF-16\"."
    ))
  }
  bytes <- charToRaw(text)
  if (startsWith(text, "\ufeff")) bytes[-(1:3)] else bytes
}

check_encoding <- function(encoding) {
  check_text(encoding, "encoding")
  tryCatch(iconv("", encoding, "UTF-8"), error = function(error) {
    abort_expected("encoding", "one of `iconvlist()`, such as \"UTF-8\" or \"latin1\"", encoding)
  })
}

# gzfile() reads a file whether it is plain or compressed in any way.
file_bytes <- function(path, most_megabytes, arg) {
  refuse <- function(problem) abort_file(path, problem, arg = arg)
  if (!utils::file_test("-f", path)) refuse("there is no such file")
  check_size <- function(bytes) {
    if (bytes <= 1e6 * most_megabytes) return()
    refuse(paste("it has over", most_megabytes, "MB of text, which is the limit"))
  }
  attempt <- function(code) {
    value <- tryCatch(code, warning = identity, error = identity)
    if (inherits(value, "condition")) refuse(conditionMessage(value))
    value
  }
  check_size(file.size(path))
  connection <- attempt(gzfile(path, "rb"))
  on.exit(close(connection))
  chunks <- list(raw())
  repeat {
    chunk <- attempt(readBin(connection, "raw", min(1e4 * 2^length(chunks), 2e7)))
    if (length(chunk) == 0) break
    chunks <- c(chunks, list(chunk))
    check_size(sum(as.double(lengths(chunks))))
  }
  unlist(chunks)
}

# For a file that `reader` could not parse. It may simply be of another format.
abort_parse <- function(path, bytes, reader, problem, line) {
  abort_file(path, marked_utf8(problem), line, other_format(bytes, reader))
}

# The first of these that a file's start fits tells what it is.
file_signs <- list(
  read_mps = c("(?m)^(ROWS|COLUMNS)\\s*$", "an MPS file"),
  read_tsplib = c("(?m)^\\s*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE|TOUR_SECTION)", "a TSPLIB file"),
  read_dimacs = c("(?m)^p +[a-z]+ +[0-9]+ +[0-9]+", "a DIMACS file"),
  lp_solve = c("(?im)^\\s*(max|min)[a-z]*\\s*:[^;]*;", "in lp_solve's own LP format"),
  mathprog = c("(?m)^\\s*(var|param|set) [^;]*;", "an AMPL or MathProg model"),
  read_lp = c("(?im)^\\s*(max|min)(imi[sz]e|imum)?(\\s|$)", "in the CPLEX LP format"),
  read.csv = c("^[^,;\n]*([,;])[^\n]*\n[^,;\n]*\\1", "a table")
)

other_format <- function(bytes, reader) {
  start <- utils::head(bytes, 1e5)
  text <- gsub("\r\n?", "\n", rawToChar(start[start < 128]))
  fits <- vapply(file_signs, function(sign) grepl(sign[[1]], text, perl = TRUE), NA)
  format <- names(file_signs)[fits][1]
  if (is.na(format) || format == reader) return(NULL)
  remedy <- if (startsWith(format, "read")) paste0("use `", format, "()`") else "convert it first"
  paste0("It seems to be ", file_signs[[format]][[2]], "; ", remedy, ".")
}

# C++ hands back pieces of file_text() with no mark of their encoding.
marked_utf8 <- function(text) `Encoding<-`(text, "UTF-8")
