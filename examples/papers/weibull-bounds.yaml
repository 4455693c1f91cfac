# Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
# section VII: the bounds from the paper's own fitted parameters. It names no unit for η; bytes are taken.
#   fairtail predict examples/papers/weibull-bounds.yaml
link: {rate: 1100kbit}
levels: [1MB, 10MB, 100MB]
flows:
  - {name: heavy, weight: 0.7, wb: {rate: 655kbit, c: 0.44, eta: 0.00025, nu: 0.6}}
  - {name: light, weight: 0.3, wb: {rate: 345kbit, c: 1, eta: 0.00055, nu: 0.8}}
