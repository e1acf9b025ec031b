# Lists every crate that the build uses, for the COPYRIGHTS file of a tarball that carries them.

arguments <- c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml")
crates <- jsonlite::fromJSON(system2("cargo", arguments, stdout = TRUE))$packages
crates <- crates[!is.na(crates$source), ]
authors <- vapply(crates$authors, function(names) toString(sub(" *<.*", "", names)), "")
authors[!nzchar(authors)] <- paste("the", crates$name[!nzchar(authors)], "authors")
cat("\nCrates in src/rust/vendor.tar.xz\n\n")
cat(sprintf("%s %s (%s): %s\n", crates$name, crates$version, crates$license, authors), sep = "")
