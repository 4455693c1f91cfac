# Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
# section V: is a weight of 2.6 enough for flow 3? Only the order of the ν matters.
#   fairtail admit examples/papers/isolation-1.yaml
link: {rate: 16Mbit}
admit: {total_weight: 16}
flows:
  - {name: flow-1, weight: 1.1, wb: {rate: 1Mbit, nu: 0.9}}
  - {name: flow-2, weight: 4, wb: {rate: 2Mbit, nu: 0.8}}
  - {name: flow-3, weight: 2.6, wb: {rate: 3Mbit, nu: 0.7}}
  - {name: flow-4, wb: {rate: 4Mbit, nu: 0.6}}
  - {name: flow-5, wb: {rate: 5Mbit, nu: 0.5}}
