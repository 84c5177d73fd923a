# @package _global_
# Feature-based tuning at the paper's budget.
defaults:
  - override /solver: paper

instances: [comp, erlangen]
