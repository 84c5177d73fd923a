# The 21 instances of ITC-2007.
name: comp
