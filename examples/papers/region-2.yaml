# Jelenković and Momčilović, "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources",
# Example 3. The classes are active for 0.25 and 0.4 of the time. Its units are taken as bytes and seconds.
#   fairtail capacity examples/papers/region-2.yaml --method asymptote
# gives the paper's region. Without the flag, the region is smaller and safer.
link: {rate: 95.105B/s, buffer: 1000B, scheduler: fluid}
capacity: {overflow: 1e-6}
duration: 1e7s
flows:
  - name: class-1
    onoff: {sources: 6, peak: 20B/s, active: {pareto: {shape: 1.9, min: 1s}}, idle: {exponential: {mean: 6.333333333s}}}
  - name: class-2
    onoff: {sources: 6, peak: 10B/s, active: {pareto: {shape: 2.1, min: 1s}}, idle: {exponential: {mean: 2.863636364s}}}
