# Jelenković and Momčilović, "Finite buffer queue with generalized processor sharing and heavy-tailed
# input processes", Example 5.2. Each source is active a tenth of the time. Its units are taken as bytes and seconds.
#   fairtail replay examples/papers/shared-buffer-2.yaml
link: {rate: 2.5B/s, buffer: 100B, scheduler: fluid}
duration: 1e8s
flows:
  - name: flow-1
    weight: 0.1
    onoff: {peak: 4B/s, active: {pareto: {shape: 1.6, min: 1s}}, idle: {exponential: {mean: 24s}}}
  - name: flow-2
    weight: 0.2
    onoff: {peak: 2B/s, active: {pareto: {shape: 3, min: 1s}}, idle: {exponential: {mean: 13.5s}}}
  - name: flow-3
    weight: 0.3
    onoff: {peak: 2B/s, active: {pareto: {shape: 3, min: 1s}}, idle: {exponential: {mean: 13.5s}}}
  - name: flow-4
    weight: 0.3
    onoff: {peak: 3B/s, active: {pareto: {shape: 3.4, min: 1s}}, idle: {exponential: {mean: 12.75s}}}
  - name: flow-5
    weight: 0.1
    onoff: {peak: 1B/s, active: {pareto: {shape: 1.9, min: 1s}}, idle: {exponential: {mean: 19s}}}
