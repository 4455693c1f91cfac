# On/off sources fitted by fairtail. They keep each flow's mean rate and its periods' laws, not their order.
link: {rate: 16bit/s}
duration: 86400s
seed: 1
flows:
  - name: source
    weight: 1
    onoff:
      peak: 24bit/s
      packet: 1B
      active: {lognormal: {median: 1.3556s, sigma: 0.3238}}
      idle: {exponential: {mean: 11.737s}}
