# Five small instances, older than the competition.
name: test
