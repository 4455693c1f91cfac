# Borst, Mandjes and van Uitert, "GPS Queues with Heterogeneous Traffic Classes", section III: a two-state
# Markov source beside a heavy one. The paper gives formulas and no numbers, so these are ours.
#   fairtail replay examples/papers/light-beside-heavy.yaml
# With --weight light=0.2 the light flow is guaranteed less than its mean, and inherits the power tail.
link: {rate: 1B/s, scheduler: fluid}
duration: 1e8s
flows:
  - name: light
    weight: 0.5
    markov: {rates: [0B/s, 1.5B/s], transitions: [[0, 0.25], [1, 0]]}
  - name: heavy
    weight: 0.5
    onoff: {peak: 2B/s, active: {pareto: {shape: 1.8, min: 1s}}, idle: {exponential: {mean: 12.75s}}}
