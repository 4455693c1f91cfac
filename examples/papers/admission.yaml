# Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
# section V: the least weights for five flows, and then a sixth asks to join.
#   fairtail admit examples/papers/admission.yaml
link: {rate: 17Mbit}
admit: {total_weight: 17, new: flow-6}
flows:
  - {name: flow-1, weight: 2.1, wb: {rate: 2Mbit, nu: 0.9}}
  - {name: flow-2, weight: 7, wb: {rate: 4Mbit, nu: 0.8}}
  - {name: flow-3, weight: 3.6, wb: {rate: 5Mbit, nu: 0.7}}
  - {name: flow-4, weight: 0.72, wb: {rate: 1Mbit, nu: 0.6}}
  - {name: flow-5, weight: 0, wb: {rate: 3Mbit, nu: 0.5}}
  - {name: flow-6, wb: {rate: 1Mbit, nu: 0.75}}
