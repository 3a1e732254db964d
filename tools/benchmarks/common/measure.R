# The median seconds of one call of each function. The functions take turns, so that a change in
# the machine's load falls on them all, and each turn lasts long enough to include its collections.
race <- function(..., turns = 5, turn_seconds = 0.2) {
  entrants <- list(...)
  turn <- function(run) {
    calls <- 0
    started <- unclass(Sys.time())
    repeat {
      run()
      calls <- calls + 1
      elapsed <- unclass(Sys.time()) - started
      if (elapsed >= turn_seconds) return(elapsed / calls)
    }
  }
  times <- replicate(turns, vapply(entrants, turn, numeric(1)))
  stats::setNames(apply(matrix(times, length(entrants)), 1, stats::median), names(entrants))
}

report <- function(work, measured, target) {
  cat(sprintf("%-60s %-44s target: %s\n", work, measured, target))
}

report_ratio <- function(work, ours, other, target) {
  measured <- sprintf("%.2fx (%.3g ms against %.3g ms)", ours / other, 1e3 * ours, 1e3 * other)
  report(work, measured, target)
}

report_speedup <- function(work, ours, peer, target) {
  measured <- sprintf("%.1fx (%.3g ms against %.3g ms)", peer / ours, 1000 * ours, 1000 * peer)
  report(work, measured, target)
}

# How far `job` raises the peak resident memory of a fresh R process, in MB, and what it returns.
# `job` is called once with `small` first, so that loading code does not count. Linux only.
peak_memory <- function(job, size, small) {
  callr::r(function(job, size, small) {
    library(optimlab)
    status <- function(field) {
      line <- grep(field, readLines("/proc/self/status"), value = TRUE)
      as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
    }
    job(small)
    gc()
    before <- status("VmRSS")
    value <- job(size)
    list(peak = status("VmHWM") - before, returned = as.numeric(object.size(value)) / 1e6)
  }, list(job, size, small))
}

# As race(), but the least processor time, which other work on the machine disturbs less.
race_processor <- function(..., turns = 7, turn_seconds = 0.1) {
  entrants <- list(...)
  processor <- function() sum(proc.time()[1:2])
  turn <- function(run) {
    calls <- 0
    started <- processor()
    repeat {
      run()
      calls <- calls + 1
      elapsed <- processor() - started
      if (elapsed >= turn_seconds) return(elapsed / calls)
    }
  }
  times <- replicate(turns, vapply(entrants, turn, numeric(1)))
  stats::setNames(apply(matrix(times, length(entrants)), 1, min), names(entrants))
}
