fairness: 0.5549999999999998
throughput_mbps: 18.459999999999994
fairness_upper_bound: 0.5555555556666666
throughput_upper_bound_mbps: 19.000000002
gap: 0.028421052733850753
fairness_floor: 0.5549999999999998
schedule:
  period_slots: 1000
  transmissions:
  - source: gw
    target: a
    source_radio: 1
    channel: 2-3
    slots:
    - start: 604
      count: 51
  - source: a
    target: gw
    source_radio: 1
    channel: "1"
    slots:
    - count: 894
    - start: 895
      count: 105
  - source: a
    target: b
    channel: 2-3
    slots:
    - count: 54
    - start: 658
      count: 21
    - start: 726
      count: 1
    - start: 737
      count: 1
    - start: 739
      count: 20
  - source: b
    target: a
    channel: 2-3
    slots:
    - start: 233
      count: 371
    - start: 692
      count: 26
    - start: 727
      count: 10
  - source: b
    target: c
    target_radio: 1
    channel: 2-3
    slots:
    - start: 54
      count: 50
    - start: 718
      count: 1
  - source: c
    target: b
    source_radio: 1
    channel: 2-3
    slots:
    - start: 719
      count: 1
    - start: 759
      count: 203
routes:
- nodes:
  - a
  - gw
  rate_mbps: 7.467272727272726
  probability: 1.0
- demand: 1
  nodes:
  - b
  - a
  - gw
  rate_mbps: 4.439999999999999
  probability: 1.0
  hops:
  - transmissions:
    - 3
  - {}
- demand: 2
  nodes:
  - c
  - b
  - a
  - gw
  rate_mbps: 4.439999999999999
  probability: 1.0
  hops:
  - transmissions:
    - 5
  - transmissions:
    - 3
  - {}
- demand: 3
  nodes:
  - gw
  - a
  - b
  - c
  - d
  rate_mbps: 1.112727272727271
  probability: 1.0
  hops:
  - {}
  - {}
  - transmissions:
    - 4
  - {}
- demand: 4
  nodes:
  - a
  - b
  rate_mbps: 1.0
  probability: 1.0
termination:
  reason: TERMINATION_REASON_FEASIBLE
  limit: LIMIT_STALLED
  detail: >-
    Proven within 2.85% of the optimum; the search for better channels and paths
    has stalled.
demands:
- asked_mbps: 8.0
  served_mbps: 7.467272727272726
  spent_per_s: 7.467272727272726
  rate_limit_mbps: 7.467272727272726
- demand: 1
  asked_mbps: 8.0
  served_mbps: 4.439999999999999
  spent_per_s: 8.879999999999997
  rate_limit_mbps: 4.439999999999999
- demand: 2
  asked_mbps: 8.0
  served_mbps: 4.439999999999999
  spent_per_s: 13.319999999999997
  rate_limit_mbps: 4.439999999999999
- demand: 3
  asked_mbps: 2.0
  served_mbps: 1.112727272727271
  spent_per_s: 4.450909090909084
  rate_limit_mbps: 1.112727272727271
- demand: 4
  asked_mbps: 1.0
  served_mbps: 1.0
  spent_per_s: 1.0
  rate_limit_mbps: 1.0
gateways:
- node: gw
  uplink_mbps: 16.347272727272724
  downlink_mbps: 1.112727272727271
  capacity_mbps: 40.0
links:
- source: gw
  target: a
  load_mbps: 1.112727272727271
  capacity_mbps: 1.1127272727272726
- source: c
  target: d
  load_mbps: 1.112727272727271
  capacity_mbps: 100.0
- source: a
  target: gw
  load_mbps: 16.347272727272724
  capacity_mbps: 16.347272727272728
- source: a
  target: b
  load_mbps: 2.112727272727271
  capacity_mbps: 2.1163636363636362
- source: b
  target: a
  load_mbps: 8.879999999999997
  capacity_mbps: 8.879999999999999
- source: b
  target: c
  load_mbps: 1.112727272727271
  capacity_mbps: 1.1127272727272726
- source: c
  target: b
  load_mbps: 4.439999999999999
  capacity_mbps: 4.45090909090909
spent_per_s: 35.1181818181818
resources:
- resource: energy_j
  node: b
  used: 599.5636363636361
  supply: 600.0
bottlenecks:
- stage: STAGE_FAIRNESS
  kind: BOTTLENECK_KIND_SUPPLY
  description: the supply of "energy_j" at "b"
  share: 1.0
  gain_per_unit: 0.000925925925925926
  unit: unit of supply
  nodes:
  - b
  resource: energy_j
- stage: STAGE_THROUGHPUT
  kind: BOTTLENECK_KIND_CONTENTION
  description: contention around "a" -> "Gateway" on channel "1"
  share: 0.6206945111169234
  gain_per_unit: 16.363636363636367
  unit: period of airtime
  nodes:
  - a
  - gw
  channels:
  - "1"
- stage: STAGE_THROUGHPUT
  kind: BOTTLENECK_KIND_SUPPLY
  description: the supply of "energy_j" at "b"
  share: 0.3793054888830766
  gain_per_unit: 0.0166663229109947
  unit: unit of supply
  nodes:
  - b
  resource: energy_j
history:
- stage: STAGE_FAIRNESS
  best_value: 0.2761795166858457
  upper_bound: 1.0
- stage: STAGE_FAIRNESS
  best_value: 0.45409090909090916
  upper_bound: 1.0
- stage: STAGE_FAIRNESS
  best_value: 0.45409090909090916
  upper_bound: 0.5555555556666666
- stage: STAGE_FAIRNESS
  best_value: 0.5445454545454542
  upper_bound: 0.5555555556666666
- stage: STAGE_FAIRNESS
  best_value: 0.5549999999999998
  upper_bound: 0.5555555556666666
- stage: STAGE_THROUGHPUT
  best_value: 14.984999999999996
  upper_bound: 27.000000002699995
- stage: STAGE_THROUGHPUT
  best_value: 16.790909090909086
  upper_bound: 27.000000002699995
- stage: STAGE_THROUGHPUT
  best_value: 16.790909090909086
  upper_bound: 19.000000002
- stage: STAGE_THROUGHPUT
  best_value: 18.459999999999994
  upper_bound: 19.000000002
options:
  objective: OBJECTIVE_FAIRNESS_THEN_THROUGHPUT
  method: METHOD_AUTO
  period_slots: 1000
  gap: 0.01
  access: ACCESS_CSMA
radios:
- node: gw
  channel: "1"
  current_channel: "1"
- node: gw
  radio: 1
  channel: 2-3
  current_channel: "2"
- node: a
  channel: 2-3
  current_channel: "1"
- node: a
  radio: 1
  channel: "1"
  current_channel: "2"
- node: b
  channel: 2-3
  current_channel: "1"
- node: b
  radio: 1
  channel: "2"
  current_channel: "2"
- node: c
  channel: "1"
  current_channel: "1"
- node: c
  radio: 1
  channel: 2-3
  current_channel: "2"
comparison:
  retunes: 5
  today_fairness: 0.45409090909090916
  today_throughput_mbps: 12.932727272727272
  hopping_fairness: 0.5549999999999998
  hopping_fairness_upper_bound: 0.5555555556666666
  hopping_throughput_mbps: 18.627272727272725
  hopping_throughput_upper_bound_mbps: 19.000000002
  least_airtime_fairness: 0.35534498075214677
  today_least_airtime_fairness: 0.27613636363636346
islands:
- nodes:
  - gw
  - a
  - b
  - c
  - d
  demands:
  - 0
  - 1
  - 2
  - 3
  - 4
  fairness: 0.5549999999999998
  fairness_alone: 0.5549999999999998
  fairness_upper_bound: 0.5555555556666666
  throughput_mbps: 18.459999999999994
  throughput_upper_bound_mbps: 19.000000002
  bottlenecks:
  - stage: STAGE_FAIRNESS
    kind: BOTTLENECK_KIND_SUPPLY
    description: the supply of "energy_j" at "b"
    share: 1.0
    gain_per_unit: 0.000925925925925926
    unit: unit of supply
    nodes:
    - b
    resource: energy_j
  - stage: STAGE_THROUGHPUT
    kind: BOTTLENECK_KIND_CONTENTION
    description: contention around "a" -> "Gateway" on channel "1"
    share: 0.6206945111169234
    gain_per_unit: 16.363636363636367
    unit: period of airtime
    nodes:
    - a
    - gw
    channels:
    - "1"
  - stage: STAGE_THROUGHPUT
    kind: BOTTLENECK_KIND_SUPPLY
    description: the supply of "energy_j" at "b"
    share: 0.3793054888830766
    gain_per_unit: 0.0166663229109947
    unit: unit of supply
    nodes:
    - b
    resource: energy_j
