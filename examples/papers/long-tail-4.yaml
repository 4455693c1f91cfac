# Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks", Table 2, first column: ρ = 0.8.
#   fairtail replay examples/papers/long-tail-4.yaml
link: {rate: 1.25B/s, scheduler: fluid}
duration: 1e8s
levels: [10B, 100B, 1000B]
flows:
  - name: source
    onoff: {peak: 2.25B/s, active: {pareto_mixture: {shape: 4, mean: 1s}}, idle: {exponential: {mean: 1s}}}
