# The size of the training that ships: up to 35 minutes of one core. docs/tuning.md has the keys.
name: scaled
lectures: [100, 150, 200, 250, 275, 300, 325, 350, 400, 450, 550, 700, 1000]
occupations: [30, 50, 65, 75, 90]
erlangen_lectures: [400, 500, 600, 700, 800, 1000]
erlangen_occupations: [15, 25]
copies: 1
held_out: 32
significance: 0.05
learner: regret
configurations: 12
rounds: 3
repeats: 5
trees: 200
iterations:
  paper: 10000000
  staged: 2000000
seconds: 1
lengths: [1, 1, 1, 3]
