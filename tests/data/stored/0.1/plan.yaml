fairness: 0.5502272727272728
throughput_mbps: 18.814545454545453
fairness_upper_bound: 0.555555555611111
throughput_upper_bound_mbps: 19.0000000029
gap: 0.00976076570138103
fairness_floor: 0.5502272727272728
schedule:
  period_slots: 1000
  transmissions:
  - source: gw
    target: a
    channel: "3"
    slots:
    - start: 739
      count: 1
  - source: gw
    target: a
    channel: 2-3
    slots:
    - start: 950
      count: 50
  - source: a
    target: gw
    target_radio: 1
    channel: "1"
    slots:
    - start: 836
      count: 46
  - source: a
    target: gw
    source_radio: 1
    target_radio: 1
    channel: "1"
    slots:
    - count: 610
    - start: 900
      count: 100
  - source: a
    target: gw
    source_radio: 1
    target_radio: 1
    channel: "3"
    slots:
    - start: 611
      count: 2
  - source: a
    target: gw
    channel: 1-2
    slots:
    - start: 610
      count: 129
  - source: a
    target: gw
    channel: 2-3
    slots:
    - count: 4
  - source: a
    target: gw
    source_radio: 1
    channel: 2-3
    slots:
    - start: 835
      count: 65
  - source: a
    target: b
    channel: "1"
    slots:
    - start: 835
      count: 1
  - source: a
    target: b
    source_radio: 1
    target_radio: 1
    channel: 1-2
    slots:
    - start: 739
      count: 96
  - source: b
    target: a
    channel: 2-3
    slots:
    - start: 4
      count: 404
  - source: b
    target: c
    target_radio: 1
    channel: "3"
    slots:
    - start: 610
      count: 1
  - source: b
    target: c
    target_radio: 1
    channel: 2-3
    slots:
    - start: 900
      count: 50
  - source: c
    target: b
    target_radio: 1
    channel: 2-3
    slots:
    - start: 408
      count: 202
  channel_switches: 20
routes:
- nodes:
  - a
  - gw
  rate_mbps: 7.9036363636363625
  probability: 1.0
  hops:
  - transmissions:
    - 2
    - 3
    - 4
    - 5
    - 6
    - 7
- demand: 1
  nodes:
  - b
  - a
  - gw
  rate_mbps: 4.401818181818182
  probability: 1.0
  hops:
  - {}
  - transmissions:
    - 2
    - 3
    - 4
    - 5
    - 6
    - 7
- demand: 2
  nodes:
  - c
  - b
  - a
  - gw
  rate_mbps: 4.407272727272726
  probability: 1.0
  hops:
  - {}
  - {}
  - transmissions:
    - 2
    - 3
    - 4
    - 5
    - 6
    - 7
- demand: 3
  nodes:
  - gw
  - a
  - b
  - c
  - d
  rate_mbps: 1.1018181818181816
  probability: 1.0
- demand: 4
  nodes:
  - a
  - b
  rate_mbps: 1.0
  probability: 1.0
termination:
  reason: TERMINATION_REASON_GAP_REACHED
  detail: Proven within 0.98% of the optimum.
demands:
- asked_mbps: 8.0
  served_mbps: 7.9036363636363625
  spent_per_s: 7.9036363636363625
- demand: 1
  asked_mbps: 8.0
  served_mbps: 4.401818181818182
  spent_per_s: 8.803636363636365
- demand: 2
  asked_mbps: 8.0
  served_mbps: 4.407272727272726
  spent_per_s: 13.221818181818177
- demand: 3
  asked_mbps: 2.0
  served_mbps: 1.1018181818181816
  spent_per_s: 4.407272727272726
- demand: 4
  asked_mbps: 1.0
  served_mbps: 1.0
  spent_per_s: 1.0
gateways:
- node: gw
  uplink_mbps: 16.71272727272727
  downlink_mbps: 1.1018181818181816
  capacity_mbps: 40.0
links:
- source: gw
  target: a
  load_mbps: 1.1018181818181816
  capacity_mbps: 1.1018181818181818
- source: a
  target: gw
  load_mbps: 16.71272727272727
  capacity_mbps: 16.71272727272727
- source: a
  target: b
  load_mbps: 2.1018181818181816
  capacity_mbps: 2.105454545454545
- source: b
  target: a
  load_mbps: 8.809090909090909
  capacity_mbps: 8.814545454545454
- source: b
  target: c
  load_mbps: 1.1018181818181816
  capacity_mbps: 1.1018181818181818
- source: c
  target: b
  load_mbps: 4.407272727272726
  capacity_mbps: 4.407272727272727
- source: c
  target: d
  load_mbps: 1.1018181818181816
  capacity_mbps: 100.0
spent_per_s: 35.33636363636363
resources:
- resource: energy_j
  node: b
  used: 594.6545454545453
  supply: 600.0
bottlenecks:
- stage: STAGE_FAIRNESS
  kind: BOTTLENECK_KIND_SUPPLY
  description: the supply of "energy_j" at "b"
  share: 1.0
  gain_per_unit: 0.0009259259259259257
  unit: unit of supply
  nodes:
  - b
  resource: energy_j
- stage: STAGE_THROUGHPUT
  kind: BOTTLENECK_KIND_SUPPLY
  description: the supply of "energy_j" at "b"
  share: 1.0
  gain_per_unit: 0.016666666666666666
  unit: unit of supply
  nodes:
  - b
  resource: energy_j
sweeps:
- stage: STAGE_FAIRNESS
  first_c: 120
  model_constant: 120.0
  fitted_c: 1
  chosen_c: 120
  value: 0.3954545454545454
  nominal_guarantee: 0.006313131313131313
- stage: STAGE_THROUGHPUT
  first_c: 120
  model_constant: 120.0
  fitted_c: 1
  value: 10.690909090909088
  nominal_guarantee: 0.006313131313131313
history:
- stage: STAGE_FAIRNESS
  c: 2
  lp_value: 0.5555555555555555
  best_value: 0.3954545454545454
- stage: STAGE_FAIRNESS
  c: 1
  lp_value: 0.3966942148760329
  best_value: 0.3954545454545454
- stage: STAGE_THROUGHPUT
  c: 2
  lp_value: 18.999999999999996
  best_value: 10.690909090909088
- stage: STAGE_THROUGHPUT
  c: 1
  lp_value: 10.745454545454544
  best_value: 10.690909090909088
- stage: STAGE_FAIRNESS
  best_value: 0.4363636363636363
  upper_bound: 1.0
- stage: STAGE_FAIRNESS
  best_value: 0.4363636363636363
  upper_bound: 0.555555555611111
- stage: STAGE_FAIRNESS
  best_value: 0.5095454545454544
  upper_bound: 0.555555555611111
- stage: STAGE_FAIRNESS
  best_value: 0.5422727272727272
  upper_bound: 0.555555555611111
- stage: STAGE_FAIRNESS
  best_value: 0.5502272727272728
  upper_bound: 0.555555555611111
- stage: STAGE_THROUGHPUT
  best_value: 14.856136363636367
  upper_bound: 27.0000000027
- stage: STAGE_THROUGHPUT
  best_value: 14.86909090909091
  upper_bound: 27.0000000027
- stage: STAGE_THROUGHPUT
  best_value: 14.86909090909091
  upper_bound: 19.0000000029
- stage: STAGE_THROUGHPUT
  best_value: 17.945454545454545
  upper_bound: 19.0000000029
- stage: STAGE_THROUGHPUT
  best_value: 18.68909090909091
  upper_bound: 19.0000000029
- stage: STAGE_THROUGHPUT
  best_value: 18.814545454545453
  upper_bound: 19.0000000029
options:
  objective: OBJECTIVE_FAIRNESS_THEN_THROUGHPUT
  method: METHOD_AUTO
  period_slots: 1000
  gap: 0.01
