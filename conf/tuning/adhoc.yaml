# For solver=paper, the winner of the paper's race on the Erlangen instances.
name: adhoc
