# Every file that the package writes is written here.

# The file appears whole or not at all, so a failure cannot ruin an earlier version of it. `lines`
# are in UTF-8, and are only worked out once the place is known to be good.
write_whole <- function(path, lines) {
  refuse <- function(problem) {
    abort("path", "Cannot write `path` (", path, "): ", problem, ".", kind = "file")
  }
  target <- link_target(path.expand(path))
  if (is.null(target)) refuse("its symbolic links form a loop")
  if (dir.exists(target)) refuse("it is a folder")
  if (!dir.exists(dirname(target))) refuse("there is no such folder")
  if (is_read_only(target)) refuse("it is read-only")
  force(lines)
  draft <- tempfile("draft", dirname(target))
  on.exit(unlink(draft))
  outcome <- tryCatch({
    write_draft(draft, lines, grepl("[.]gz$", path), private = file.exists(target))
    put_in_place(draft, target)
  }, warning = identity, error = identity)
  if (inherits(outcome, "condition")) refuse(conditionMessage(outcome))
  if (!outcome) refuse("the file could not be replaced")
}

# Unlike normalizePath(), this follows a link to a file that does not exist yet.
link_target <- function(path) {
  for (hop in 1:40) {
    link <- Sys.readlink(path)
    if (is.na(link) || link == "") return(path)
    path <- if (startsWith(link, "/")) link else file.path(dirname(path), link)
  }
  NULL
}

# The mode counts too, since an administrator has access to everything.
is_read_only <- function(path) {
  file.exists(path) && (file.access(path, 2) != 0 || (file.mode(path) & "222") == 0)
}

write_draft <- function(draft, lines, compressed, private) {
  if (private) {
    mask <- Sys.umask("077")
    on.exit(Sys.umask(mask))
  }
  connection <- if (compressed) gzfile(draft, "wb") else file(draft, "wb")
  on.exit(close(connection), add = TRUE)
  writeLines(lines, connection, useBytes = TRUE)
}

put_in_place <- function(draft, target) {
  if (!file.exists(target)) return(file.rename(draft, target))
  about <- file.info(c(target, draft))
  # Renaming would hand the file to another owner or group, or replace a device, which has no size.
  # So these get a copy of the finished draft.
  if (about$size[[1]] == 0 || anyDuplicated(paste(about$uid, about$gid)) == 0) {
    return(file.copy(draft, target, overwrite = TRUE, copy.mode = FALSE))
  }
  Sys.chmod(draft, about$mode[[1]], use_umask = FALSE)
  file.rename(draft, target)
}
