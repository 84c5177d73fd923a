# The size of the training that ships: about 45 minutes on two cores.
name: scaled
lectures: [50, 100, 150, 200, 250, 300, 350, 400, 500, 700, 950, 1200]
occupations: [50, 70, 80, 90]
erlangen_lectures: [700, 800, 900, 1100]
erlangen_occupations: [15, 25]
copies: 1  # instances for each number of lectures and occupation
configurations: 12
repeats: 5
trees: 200
iterations:  # of a trial
  paper: 14000000
  staged: 4000000
