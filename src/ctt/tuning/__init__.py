"""Choose a solver's parameters: the method of Bellio et al. (2016), and its stored results."""
