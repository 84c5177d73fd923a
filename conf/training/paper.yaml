# The scale of Bellio et al. (2016), with the Erlangen shape added: weeks of one core's time.
name: paper
lectures: [50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600,
           650, 700, 750, 800, 850, 900, 950, 1000, 1050, 1100, 1150, 1200]
occupations: [50, 70, 80, 90]
erlangen_lectures: [700, 800, 900, 1100]
erlangen_occupations: [15, 25]
copies: 5
held_out: 100
significance: 0.05
learner: paper
configurations: 20
rounds: 1
repeats: 10
trees: 5000
iterations:
  paper: 300000000
  staged: 300000000
seconds: 168
lengths: [1]
