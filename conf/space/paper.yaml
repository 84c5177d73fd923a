# The 20 configurations of Bellio et al. (2016), in their order. For solver=paper.
name: paper
points:
  - {start_temperature: 21.72, end_temperature: 0.2056, accepted_ratio: 0.0476}
  - {start_temperature: 2.22, end_temperature: 0.1857, accepted_ratio: 0.0468}
  - {start_temperature: 20.50, end_temperature: 0.1700, accepted_ratio: 0.0348}
  - {start_temperature: 25.38, end_temperature: 0.1967, accepted_ratio: 0.0380}
  - {start_temperature: 22.94, end_temperature: 0.1522, accepted_ratio: 0.0412}
  - {start_temperature: 27.81, end_temperature: 0.1789, accepted_ratio: 0.0444}
  - {start_temperature: 3.44, end_temperature: 0.2035, accepted_ratio: 0.0404}
  - {start_temperature: 32.69, end_temperature: 0.1922, accepted_ratio: 0.0428}
  - {start_temperature: 31.47, end_temperature: 0.1745, accepted_ratio: 0.0492}
  - {start_temperature: 35.13, end_temperature: 0.1834, accepted_ratio: 0.0396}
  - {start_temperature: 30.25, end_temperature: 0.1567, accepted_ratio: 0.0364}
  - {start_temperature: 37.56, end_temperature: 0.1655, accepted_ratio: 0.0460}
  - {start_temperature: 5.88, end_temperature: 0.1768, accepted_ratio: 0.0372}
  - {start_temperature: 7.09, end_temperature: 0.1943, accepted_ratio: 0.0500}
  - {start_temperature: 8.31, end_temperature: 0.1588, accepted_ratio: 0.0436}
  - {start_temperature: 10.75, end_temperature: 0.1900, accepted_ratio: 0.0356}
  - {start_temperature: 13.19, end_temperature: 0.1723, accepted_ratio: 0.0420}
  - {start_temperature: 11.97, end_temperature: 0.1545, accepted_ratio: 0.0484}
  - {start_temperature: 18.06, end_temperature: 0.1989, accepted_ratio: 0.0452}
  - {start_temperature: 15.63, end_temperature: 0.1634, accepted_ratio: 0.0388}
