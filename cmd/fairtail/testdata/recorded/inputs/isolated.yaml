# The shares put the heavy flow before the light one, so the bound "isolated" measures the flows again.
link: {rate: 2Mbit, scheduler: [wfq, wf2q]}
duration: 1min
flows:
  - name: heavy
    weight: 6
    onoff: {peak: 2Mbit, active: {pareto: {shape: 1.3, min: 10ms}}, idle: {exponential: {mean: 100ms}}}
  - name: light
    weight: 4
    markov: {rates: [0bit, 1400kbit], transitions: [[0, 50], [50, 0]]}
