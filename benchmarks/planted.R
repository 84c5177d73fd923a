# Tune the function of planted.py with irace, and print the winner: Rscript planted.R TRIALS SEED
# It asks planted.py for every cost, over its standard input and output, so both tuners see one function.
suppressMessages(library(irace))
given <- as.integer(commandArgs(trailingOnly = TRUE))
answers <- file("stdin", open = "r")

parameters <- readParameters(text = '
  heat    "" r,log (0.1, 100)
  cooling "" r     (0, 1)
  weight  "" r,log (1, 1000)
  share   "" r     (0, 1)
  size    "" i,log (1, 64)
  move    "" c     (swap, chain, kick)
  depth   "" i     (1, 20)      | move == "chain"
  force   "" r     (0, 1)       | move == "kick"
  restart "" c     (never, often)
  wait    "" r,log (10, 10000)  | restart == "often"
')
defaults <- readConfigurationsFile(parameters = parameters, text = '
  heat cooling weight share size move depth force restart wait
  1.0  0.5     10.0   0.5   4    swap NA    NA    never   NA
')

say <- function(kind, configuration, ...) {
  values <- unlist(configuration[parameters$names])
  cat("@", kind, ..., paste0(names(values), "=", values)[!is.na(values)], "\n")
  flush(stdout())
}

winners <- irace(
  scenario = list(
    targetRunner = function(experiment, scenario) {
      say("trial", experiment$configuration, experiment$instance, experiment$seed)
      list(cost = as.numeric(readLines(answers, n = 1)))
    },
    instances = 0:4,
    initConfigurations = defaults,
    maxExperiments = given[1],
    seed = given[2],
    logFile = ""
  ),
  parameters = parameters
)
say("winner", winners[1, ], 0, 0)
