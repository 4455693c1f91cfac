# Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs",
# section VII, on Garrett's Bellcore MPEG-1 trace of Star Wars: one frame size in bits to a line.
#   fairtail replay examples/papers/star-wars.yaml --set flows.video.trace.path=PATH
# For the second weighting, add --weight video=0.4 --weight web=0.6.
link: {rate: 1100kbit}
flows:
  - name: video
    weight: 0.7
    trace: {path: starwars.txt, fps: 24, unit: bits, mean_rate: 655kbit}
  - name: web
    weight: 0.3
    onoff:
      sources: 50
      peak: 14kbit
      packet: 125B
      active: {pareto: {shape: 1.8, min: 100ms}}
      idle: {exponential: {mean: 231.5ms}}
