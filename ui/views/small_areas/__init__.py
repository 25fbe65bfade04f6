"""Small areas from examples or users' files: mapping, smoothing, prevalence, and need against provision."""
