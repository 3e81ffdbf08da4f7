# gw - a - b - c in a row, on one channel. The manual's worked examples add constraints to it.
name: Chain
topology:
  channels: [{id: "1"}]
  interference: {hop_count: {hops: 1}}
  nodes:
    - {id: gw, radios: [{channels: ["1"]}], gateway: {}}
    - {id: a, radios: [{channels: ["1"]}]}
    - {id: b, radios: [{channels: ["1"]}]}
    - {id: c, radios: [{channels: ["1"]}]}
  links:
    - {source: a, target: gw, capacity_mbps: 12}
    - {source: b, target: a, capacity_mbps: 12}
    - {source: c, target: b, capacity_mbps: 12}
demands:
  - {source: a, rate_mbps: 4}
  - {source: b, rate_mbps: 4}
  - {source: c, rate_mbps: 4}
