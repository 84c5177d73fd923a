# One instance of 2,298 lectures.
name: uumcas
