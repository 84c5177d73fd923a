# The size of the training that ships: up to 35 minutes of one core.
name: scaled
lectures: [100, 150, 200, 250, 275, 300, 325, 350, 400, 450, 550, 700, 1000]
occupations: [30, 50, 65, 75, 90]
erlangen_lectures: [400, 500, 600, 700, 800, 1000]
erlangen_occupations: [15, 25]
copies: 1  # instances for each number of lectures and occupation
held_out: 32  # further instances, on which fbt assesses its choice
significance: 0.05  # the largest p-value at which a gain there counts; 1 keeps any model
learner: regret  # or paper
configurations: 12  # in a race; with learner regret, tried on each instance
rounds: 3  # races, or fits of the model; each places the next one's configurations
repeats: 5  # seeds an instance, in a race or with learner paper
trees: 200  # of each forest, with learner paper
iterations:  # of a trial
  paper: 10000000
  staged: 2000000
seconds: 1  # of a trial, for a solver that is not named above
lengths: [1, 1, 1, 3]  # generated instances take turns at these multiples of a trial's budget
