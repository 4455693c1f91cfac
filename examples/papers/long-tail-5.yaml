# Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks", Table 2, second column: ρ = 0.3.
#   fairtail replay examples/papers/long-tail-5.yaml
link: {rate: 3.33333333333B/s, scheduler: fluid}
duration: 1e8s
levels: [10B, 100B, 1000B]
flows:
  - name: source
    onoff: {peak: 4.33333333333B/s, active: {pareto_mixture: {shape: 4, mean: 1s}}, idle: {exponential: {mean: 1s}}}
