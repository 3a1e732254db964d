# Judges the folder that R CMD check left, and prints the count of test expectations.

folder <- commandArgs(trailingOnly = TRUE)[[1]]
log <- file.path(folder, "00check.log")
findings <- tools::check_packages_in_dir_details(logs = log)
expected_note <- findings$Status == "NOTE" & (
  findings$Check %in% c("installed package size", "for future file timestamps") |
    (findings$Check == "CRAN incoming feasibility" & grepl(
      "^Maintainer[^\n]*(\\s*New submission)?$", findings$Output
    ))
)
faults <- findings[findings$Status %in% c("ERROR", "WARNING", "NOTE", "FAILURE") & !expected_note, ]
if (nrow(faults) > 0) print(faults)

# The check itself reports only the warnings that it deems significant.
installation <- unlist(lapply(Sys.glob(file.path(folder, "00install.out")), readLines))
complaints <- grep("warning:|^Warning|#pragma message", installation, value = TRUE)
writeLines(complaints)

output <- unlist(lapply(Sys.glob(file.path(folder, "tests", "testthat.Rout*")), readLines))
tally <- utils::tail(grep("^\\[ FAIL", output, value = TRUE), 1)
count <- function(label) sum(as.integer(sub(paste0(".*", label, " ([0-9]+).*"), "\\1", tally)))
unfinished <- length(tally) == 0 || !any(startsWith(readLines(log), "Status:"))
# A machine of one's own may lack a program that some test needs, but CI installs them all.
skipped <- if (nzchar(Sys.getenv("CI"))) count("SKIP") else 0
failed <- max(count("FAIL") + skipped, nrow(faults) + length(complaints), unfinished)
if (count("FAIL") + skipped > 0) writeLines(output)
cat(count("PASS"), " passed, ", failed, " failed\n", sep = "")
quit(status = as.integer(failed > 0))
