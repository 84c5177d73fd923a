# A minute's tour of the pipeline. Too small to learn from.
name: quick
lectures: [100, 200, 300]
occupations: [70, 90]
erlangen_lectures: [200]
erlangen_occupations: [25]
copies: 1
held_out: 6
significance: 0.05
learner: regret
configurations: 6
rounds: 2
repeats: 5
trees: 20
iterations:
  paper: 2000000
  staged: 500000
seconds: 0.2
lengths: [1]
