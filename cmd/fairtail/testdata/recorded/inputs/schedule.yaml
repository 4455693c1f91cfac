# A rate that varies, with an outage, under a trace and three models.
link:
  schedule: [{at: 0s, rate: 3Mbit}, {at: 2s, rate: 0bit}, {at: 2.2s, rate: 1Mbit}]
  repeat: 3s
duration: 20s
track: 3
flows:
  - {name: film, weight: 2, trace: {path: clip.csv}}
  - {name: noise, copies: 2, poisson: {rate: 200kbit}}
  - {name: gauss, fgn: {rate: 300kbit, deviation: 100kbit, hurst: 0.8, interval: 50ms}}
  - {name: files, bursts: {size: {pareto: {shape: 1.5, min: 2kB}}, gap: {exponential: {mean: 200ms}}}}
