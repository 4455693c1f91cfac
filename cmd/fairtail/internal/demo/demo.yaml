# The experiment of Yu, Thng, Jiang and Qiao, section VII, with a model in place of their film.
link: {rate: 1100kbit}
duration: 2h
flows:
  - name: video
    video: {rate: 655kbit}
  - name: web
    onoff:
      sources: 50
      peak: 14kbit
      packet: 125B
      active: {pareto: {shape: 1.8, min: 100ms}}
      idle: {exponential: {mean: 231.5ms}}
