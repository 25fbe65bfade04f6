# Times coxph on the table that cox_speed.py writes, in CPU seconds. Reading the table is not timed.
# Arguments: a file of little-endian doubles stored column by column, the number of runs, then the columns' names.
suppressMessages(library(survival))
arguments <- commandArgs(trailingOnly = TRUE)
columns <- arguments[-(1:2)]
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8, endian = "little")
data <- as.data.frame(matrix(values, ncol = length(columns), dimnames = list(NULL, columns)))
model <- reformulate(grep("^x", columns, value = TRUE), "Surv(time, event)")

seconds <- numeric(as.integer(arguments[2]))
for (run in seq_along(seconds)) {
  seconds[run] <- sum(system.time(fit <- coxph(model, data))[c("user.self", "sys.self")])
}
cat(sprintf(
  '{"seconds": %f, "estimate": %.12g, "se": %.12g, "name": "R %s, survival %s"}\n',
  median(seconds), coef(fit)[["x0"]], sqrt(vcov(fit)[1, 1]), getRversion(), packageVersion("survival")
))
