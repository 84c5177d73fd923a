# For solver=paper, the winner of the paper's F-Race: configuration 11.
name: frace
