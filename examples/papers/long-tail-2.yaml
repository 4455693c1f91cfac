# Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks", Table 1, second column: ρ = 0.8.
#   fairtail replay examples/papers/long-tail-2.yaml
link: {rate: 0.00125B/s, scheduler: fluid}
duration: 9e9s
levels: [10B, 100B, 1000B]
flows:
  - name: source
    onoff: {peak: 1.00125B/s, active: {pareto_mixture: {shape: 2, mean: 1s}}, idle: {exponential: {mean: 1000s}}}
