# Segment a cohort with DNAcopy. Called by cbs.py, which documents the arguments.
suppressPackageStartupMessages(library(DNAcopy))

arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
pairs <- strsplit(arguments[-1], "=", fixed = TRUE)
settings <- setNames(lapply(pairs, function(pair) type.convert(pair[2], as.is = TRUE)), sapply(pairs, `[`, 1))

read_all <- function(name, type) {
  path <- file.path(folder, name)
  readBin(path, type, n = file.size(path) / 4, size = 4)
}
chromosome <- read_all("chromosome", "integer")
values <- matrix(read_all("values", "double"), nrow = length(chromosome))
values[is.nan(values)] <- NA

set.seed(1)
seconds <- system.time({
  profiles <- CNA(values, chromosome, seq_along(chromosome), data.type = "logratio", presorted = TRUE)
  segments <- do.call(segment, c(list(smooth.CNA(profiles), verbose = 0), settings))$output
})[["elapsed"]]

segments$sample <- match(segments$ID, colnames(profiles)[-(1:2)])
after_jump <- duplicated(segments[c("sample", "chrom")])
write.csv(segments[after_jump, c("sample", "loc.start")], file.path(folder, "jumps.csv"), row.names = FALSE)
writeLines(format(seconds), file.path(folder, "seconds"))
