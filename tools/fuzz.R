# Feeds each file reader damaged copies of the sample files. It must return or give the package's
# own error, and do so quickly. Best run through tools/sanitize.
# Usage, from the package's root: Rscript tools/fuzz.R [seconds for each reader [seed]]
source("tools/readers.R")

settings <- c(as.numeric(commandArgs(trailingOnly = TRUE)), NA, NA)
seconds <- if (is.na(settings[[1]])) 180 else settings[[1]]
set.seed(if (is.na(settings[[2]])) 1 else settings[[2]])

odd_words <- c(
  "", "0", "-1", "1e308", "-1e999", "nan", "inf", "2147483647", "2147483648", "1e-320", "0x10",
  "99999999999999999999", "1.5", "-", ":", "'", "\xff", strrep("x", 300)
)
pick <- function(items) items[[sample.int(length(items), 1)]]

damage_lines <- function(lines) {
  at <- sample.int(length(lines), 1)
  words <- strsplit(lines, " ", useBytes = TRUE)
  with_word <- function(word) {
    line <- replace(words[[at]], pick(c(1, which(words[[at]] != ""))), word)
    replace(lines, at, paste(line, collapse = " "))
  }
  switch(sample.int(5, 1),
    c(lines[-at], ""),
    append(lines, pick(lines), at),
    with_word(pick(odd_words)),
    with_word(pick(c("", unlist(words)))),
    with_word(sample(-2:12, 1))
  )
}

damaged <- function(lines) {
  for (i in seq_len(sample.int(3, 1))) lines <- damage_lines(lines)
  bytes <- charToRaw(paste0(lines, "\n", collapse = ""))
  at <- sample.int(length(bytes), 1)
  switch(sample(3, 1, prob = c(8, 1, 1)),
    bytes,
    bytes[seq_len(at)],
    replace(bytes, at, as.raw(sample(0:255, 1)))
  )
}

for (reader in names(readers)) {
  samples <- lapply(readers[[reader]], readLines)
  outcomes <- c(read = 0, refused = 0)
  deadline <- Sys.time() + seconds
  while ((began <- Sys.time()) < deadline) {
    bytes <- damaged(pick(samples))
    result <- tryCatch(try_reading(reader, bytes), error = identity)
    if (Sys.time() > began + 5) result <- simpleError("it took over 5 seconds")
    refused <- inherits(result, "optimlab_error")
    if (inherits(result, "error") && !refused) {
      writeBin(bytes, "fuzz-failure.txt")
      stop(reader, " failed on fuzz-failure.txt: ", conditionMessage(result))
    }
    outcomes[[1 + refused]] <- outcomes[[1 + refused]] + 1
  }
  cat(reader, ": ", toString(paste(outcomes, names(outcomes))), "\n", sep = "")
}
