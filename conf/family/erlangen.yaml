# Six large instances from the University of Erlangen.
name: erlangen
