# Choudhury and Whitt, "Long-tail buffer-content distributions in broadband networks", Table 1, first
# column: the buffer fills at 1 and drains at 1.25, so ρ = 0.8. Its units are taken as bytes and seconds.
#   fairtail replay examples/papers/long-tail-1.yaml
# For a drain rate b = 1/(ρ·EY), the link has the rate b and the source the peak b + 1.
link: {rate: 1.25B/s, scheduler: fluid}
duration: 1e8s
levels: [10B, 100B, 1000B]
flows:
  - name: source
    onoff: {peak: 2.25B/s, active: {pareto_mixture: {shape: 2, mean: 1s}}, idle: {exponential: {mean: 1s}}}
