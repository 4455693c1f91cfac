# Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
# section V: flow 4 is LRD isolated though the lighter flow 3 is not.
#   fairtail admit examples/papers/isolation-2.yaml
link: {rate: 16Mbit}
flows:
  - {name: flow-1, weight: 1.1, wb: {rate: 1Mbit, nu: 0.9}}
  - {name: flow-2, weight: 2.1, wb: {rate: 2Mbit, nu: 0.8}}
  - {name: flow-3, weight: 1, wb: {rate: 3Mbit, nu: 0.7}}
  - {name: flow-4, weight: 4, wb: {rate: 4Mbit, nu: 0.6}}
  - {name: flow-5, weight: 7.8, wb: {rate: 5Mbit, nu: 0.5}}
