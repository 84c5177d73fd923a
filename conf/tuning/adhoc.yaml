# The winner of a race on the batch's own instances. If none is stored, the batch races first.
name: adhoc
