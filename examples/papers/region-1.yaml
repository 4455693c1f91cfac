# Jelenković and Momčilović, "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources",
# Example 2. The classes are active for 0.08 and 0.3 of the time. Its units are taken as bytes and seconds.
#   fairtail capacity examples/papers/region-1.yaml --method asymptote
# gives the paper's region. Without the flag, the region is smaller and safer.
link: {rate: 23.02B/s, buffer: 600B, scheduler: fluid}
capacity: {overflow: 1e-5}
duration: 1e7s
flows:
  - name: class-1
    onoff: {sources: 4, peak: 13B/s, active: {pareto: {shape: 1.9, min: 1s}}, idle: {exponential: {mean: 24.277777778s}}}
  - name: class-2
    onoff: {sources: 4, peak: 5B/s, active: {pareto: {shape: 1.7, min: 1s}}, idle: {exponential: {mean: 5.666666667s}}}
