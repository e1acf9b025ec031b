# Checks for Rust and writes src/Makevars. Run by configure and configure.win.

description <- read.dcf("DESCRIPTION", "SystemRequirements")
oldest <- sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", description)
windows <- .Platform$OS.type == "windows"

give_up <- function(problem) {
  message(
    "\n", problem, "\n",
    "leecarter needs Rust ", oldest, " or later (cargo and rustc) to build.\n",
    "Install it with rustup, from https://rustup.rs, or update it with `rustup update`.\n",
    if (windows) "Then run `rustup target add x86_64-pc-windows-gnu`, and install Rtools.\n",
    "Then restart R and install leecarter again.\n"
  )
  quit(status = 1L)
}

# RStudio often starts without rustup's folder on its PATH.
find_tool <- function(name) {
  home <- Sys.getenv(if (windows) "USERPROFILE" else "HOME")
  in_rustup <- file.path(home, ".cargo", "bin", paste0(name, if (windows) ".exe"))
  found <- c(Sys.which(name), in_rustup)
  found <- found[file.exists(found)]
  if (length(found) == 0L) give_up(paste(name, "was not found."))
  path <- chartr("\\", "/", found[[1L]])
  version <- suppressWarnings(system2(path, "--version", stdout = TRUE))[1L]
  number <- regmatches(version, regexpr("[0-9]+\\.[0-9]+\\.[0-9]+", version))
  if (length(number) == 0L) give_up(paste(name, "does not run."))
  if (numeric_version(number) < oldest) give_up(paste(name, number, "is too old."))
  message("using ", version)
  path
}

cargo <- find_tool("cargo")
rustc <- find_tool("rustc")
vendored <- file.exists("src/rust/vendor.tar.xz")
cache <- Sys.getenv("CARGO_TARGET_DIR")
triple <- if (windows) {
  if (R.version$arch == "aarch64") "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
}

values <- list(
  CARGO = cargo,
  TARGET_DIR = if (nzchar(cache)) cache else "rust/target",
  TRIPLE = if (windows) triple else ".",
  SYSTEM_LIBS = if (windows) "-lws2_32 -ladvapi32 -luserenv -lbcrypt -lntdll",
  FLAGS = c(if (vendored) "--offline --jobs 2", if (windows) paste0("--target=", triple)),
  ENVIRONMENT = c(sprintf("RUSTC=\"%s\"", rustc), if (vendored) "CARGO_HOME=\"`pwd`/.cargo\""),
  PREPARE = if (vendored) {
    c(
      "tar -xf rust/vendor.tar.xz -C rust &&", "mkdir -p .cargo &&",
      "cp rust/vendor.toml .cargo/config.toml"
    )
  },
  CLEAN_UP = if (vendored) "rm -rf .cargo rust/vendor rust/target"
)

makevars <- readLines("src/Makevars.in")
for (name in names(values)) {
  value <- paste(values[[name]], collapse = " ")
  makevars <- gsub(paste0("@", name, "@"), value, makevars, fixed = TRUE)
}
output <- file(if (windows) "src/Makevars.win" else "src/Makevars", "wb")
writeLines(makevars, output)
close(output)
