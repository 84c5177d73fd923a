# One configuration for all instances: the winner of a race on generated ones.
name: frace
