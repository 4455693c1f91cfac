# Jelenković and Momčilović, "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources",
# Example 1: ten users, each active for 0.01 of the time. The paper's measured file sizes are not
# published, so a Pareto law of their shape from 5 kB (2 s at the peak rate) stands for them.
#   fairtail replay examples/papers/file-transfers.yaml
link: {rate: 35kbit, buffer: 500kB, scheduler: fluid}
duration: 1e9s
flows:
  - name: users
    onoff: {sources: 10, peak: 20kbit, active: {pareto: {shape: 1.44, min: 2s}}, idle: {exponential: {mean: 648s}}}
