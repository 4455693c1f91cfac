link: {rate: 2B/s, buffer: 10B, scheduler: fluid}
duration: 200s
capacity: {overflow: 0.01}
flows:
  - name: source
    onoff: {peak: 3B/s, active: {pareto: {shape: 2.5, min: 1s}}, idle: {exponential: {mean: 15s}}}
