# Synthetic video beside 50 small on/off sources. Web's weight guarantees it less than
# its mean rate, so it inherits the video's tail. Shield it with --weight web=1.05.
link: {rate: 1100kbit}
duration: 30min
seed: 1
flows:
  - name: video
    weight: 0.7
    video: {rate: 655kbit, hurst: 0.85}
  - name: web
    weight: 0.3
    onoff:
      sources: 50
      peak: 14kbit
      packet: 125B
      active: {pareto: {shape: 1.8, min: 100ms}}
      idle: {exponential: {mean: 231.5ms}}
