fairness: 0.2636294527795193
throughput_mbps: 26.522198870356487
schedule:
  period_slots: 1000
  transmissions:
  - source: lodge
    target: mill
    channel: "6"
    slots:
    - count: 102
  - source: mill
    target: hall
    source_radio: 1
    target_radio: 1
    channel: "36"
    slots:
    - count: 102
  - source: mill
    target: bakery
    channel: "6"
    slots:
    - start: 102
      count: 73
  - source: mill
    target: lodge
    channel: "6"
    slots:
    - start: 175
      count: 155
  - source: hall
    target: school
    channel: "1"
    slots:
    - count: 384
  - source: hall
    target: mill
    source_radio: 1
    target_radio: 1
    channel: "36"
    slots:
    - start: 102
      count: 155
  - source: hall
    target: bakery
    source_radio: 1
    target_radio: 1
    channel: "36"
    slots:
    - start: 257
      count: 525
  - source: hall
    target: orchard
    channel: "1"
    slots:
    - start: 384
      count: 352
  - source: bakery
    target: hall
    source_radio: 1
    target_radio: 1
    channel: "36"
    slots:
    - start: 782
      count: 217
  - source: bakery
    target: mill
    channel: "6"
    slots:
    - start: 330
      count: 156
  - source: bakery
    target: ferry
    channel: "6"
    slots:
    - start: 486
      count: 185
  - source: school
    target: hall
    channel: "1"
    slots:
    - start: 736
      count: 157
  - source: school
    target: chapel
    source_radio: 1
    target_radio: 1
    channel: "44"
    slots:
    - count: 601
  - source: orchard
    target: hall
    channel: "1"
    slots:
    - start: 893
      count: 102
  - source: ferry
    target: bakery
    channel: "6"
    slots:
    - start: 671
      count: 73
  - source: chapel
    target: school
    source_radio: 1
    target_radio: 1
    channel: "44"
    slots:
    - start: 601
      count: 324
  - source: chapel
    target: high-farm
    channel: "11"
    slots:
    - count: 401
  - source: quarry
    target: high-farm
    source_radio: 1
    target_radio: 1
    channel: "44"
    slots:
    - start: 925
      count: 75
  - source: high-farm
    target: chapel
    channel: "11"
    slots:
    - start: 401
      count: 216
  - source: high-farm
    target: quarry
    channel: "11"
    slots:
    - start: 617
      count: 77
routes:
- nodes:
  - school
  - hall
  rate_mbps: 0.9969053412898677
  probability: 1.0
  hops:
  - transmissions:
    - 11
- demand: 1
  nodes:
  - hall
  - school
  rate_mbps: 3.4590428167033638
  probability: 1.0
  hops:
  - transmissions:
    - 4
- demand: 2
  nodes:
  - mill
  - bakery
  - hall
  rate_mbps: 0.997032039189583
  probability: 1.0
  hops:
  - transmissions:
    - 2
  - transmissions:
    - 8
- demand: 3
  nodes:
  - hall
  - bakery
  - mill
  rate_mbps: 2.1439084394428276
  probability: 1.0
  hops:
  - transmissions:
    - 6
  - transmissions:
    - 9
- demand: 4
  nodes:
  - bakery
  - hall
  rate_mbps: 0.997032039189583
  probability: 1.0
  hops:
  - transmissions:
    - 8
- demand: 5
  nodes:
  - hall
  - bakery
  rate_mbps: 2.547345575597671
  probability: 1.0
  hops:
  - transmissions:
    - 6
- demand: 6
  nodes:
  - chapel
  - school
  - hall
  rate_mbps: 0.5679702018562213
  probability: 1.0
  hops:
  - transmissions:
    - 15
  - transmissions:
    - 11
- demand: 7
  nodes:
  - hall
  - school
  - chapel
  rate_mbps: 1.0545178111180773
  probability: 1.0
  hops:
  - transmissions:
    - 4
  - transmissions:
    - 12
- demand: 8
  nodes:
  - orchard
  - hall
  rate_mbps: 0.9969053412898677
  probability: 1.0
  hops:
  - transmissions:
    - 13
- demand: 9
  nodes:
  - hall
  - orchard
  rate_mbps: 3.4590428167033638
  probability: 1.0
  hops:
  - transmissions:
    - 7
- demand: 10
  nodes:
  - quarry
  - high-farm
  - chapel
  - school
  - hall
  rate_mbps: 0.5679702018562213
  probability: 1.0
  hops:
  - transmissions:
    - 17
  - transmissions:
    - 18
  - transmissions:
    - 15
  - transmissions:
    - 11
- demand: 11
  nodes:
  - hall
  - school
  - chapel
  - high-farm
  - quarry
  rate_mbps: 1.0545178111180773
  probability: 1.0
  hops:
  - transmissions:
    - 4
  - transmissions:
    - 12
  - transmissions:
    - 16
  - transmissions:
    - 19
- demand: 12
  nodes:
  - high-farm
  - chapel
  - school
  - hall
  rate_mbps: 0.5679702018562213
  probability: 1.0
  hops:
  - transmissions:
    - 18
  - transmissions:
    - 15
  - transmissions:
    - 11
- demand: 13
  nodes:
  - hall
  - school
  - chapel
  - high-farm
  rate_mbps: 1.0545178111180773
  probability: 1.0
  hops:
  - transmissions:
    - 4
  - transmissions:
    - 12
  - transmissions:
    - 16
- demand: 14
  nodes:
  - lodge
  - mill
  - hall
  rate_mbps: 0.997032039189583
  probability: 1.0
  hops:
  - transmissions:
    - 0
  - transmissions:
    - 1
- demand: 15
  nodes:
  - hall
  - mill
  - lodge
  rate_mbps: 1.5161107680506252
  probability: 1.0
  hops:
  - transmissions:
    - 5
  - transmissions:
    - 3
- demand: 16
  nodes:
  - ferry
  - bakery
  - hall
  rate_mbps: 0.997032039189583
  probability: 1.0
  hops:
  - transmissions:
    - 14
  - transmissions:
    - 8
- demand: 17
  nodes:
  - hall
  - bakery
  - ferry
  rate_mbps: 2.547345575597671
  probability: 1.0
  hops:
  - transmissions:
    - 6
  - transmissions:
    - 10
termination:
  reason: TERMINATION_REASON_FEASIBLE
  limit: LIMIT_STALLED
  detail: >-
    These figures are predictions, and nothing is proven; the search ran to its
    end, and more time would not be used.
demands:
- asked_mbps: 1.0
  served_mbps: 0.9969053412898677
  today_mbps: 0.974730502902035
- demand: 1
  asked_mbps: 4.0
  served_mbps: 3.4590428167033638
  today_mbps: 1.223002695574494
- demand: 2
  asked_mbps: 1.0
  served_mbps: 0.997032039189583
  today_mbps: 0.486267085968781
- demand: 3
  asked_mbps: 4.0
  served_mbps: 2.1439084394428276
  today_mbps: 1.0390895967713836
- demand: 4
  asked_mbps: 1.0
  served_mbps: 0.997032039189583
  today_mbps: 0.974730502902035
- demand: 5
  asked_mbps: 4.0
  served_mbps: 2.547345575597671
  today_mbps: 1.223002695574494
- demand: 6
  asked_mbps: 1.0
  served_mbps: 0.5679702018562213
  today_mbps: 0.11625614569242673
- demand: 7
  asked_mbps: 4.0
  served_mbps: 1.0545178111180773
  today_mbps: 1.0635805806172385
- demand: 8
  asked_mbps: 1.0
  served_mbps: 0.9969053412898677
  today_mbps: 0.974730502902035
- demand: 9
  asked_mbps: 4.0
  served_mbps: 3.4590428167033638
  today_mbps: 1.3012365961960366
- demand: 10
  asked_mbps: 1.0
  served_mbps: 0.5679702018562213
  today_mbps: 0.03171544040717637
- demand: 11
  asked_mbps: 4.0
  served_mbps: 1.0545178111180773
  today_mbps: 0.03860328021033199
- demand: 12
  asked_mbps: 1.0
  served_mbps: 0.5679702018562213
  today_mbps: 0.03171544040717637
- demand: 13
  asked_mbps: 4.0
  served_mbps: 1.0545178111180773
  today_mbps: 0.03860328021033199
- demand: 14
  asked_mbps: 1.0
  served_mbps: 0.997032039189583
  today_mbps: 0.648960444150804
- demand: 15
  asked_mbps: 4.0
  served_mbps: 1.5161107680506252
  today_mbps: 0.20318020489891125
- demand: 16
  asked_mbps: 1.0
  served_mbps: 0.997032039189583
  today_mbps: 0.974730502902035
- demand: 17
  asked_mbps: 4.0
  served_mbps: 2.547345575597671
  today_mbps: 2.393701591064177
gateways:
- node: hall
  uplink_mbps: 7.685849444906732
  downlink_mbps: 18.836349425449757
links:
- source: lodge
  target: mill
  load_mbps: 0.997032039189583
  capacity_mbps: 1.0030679999999998
- source: mill
  target: hall
  load_mbps: 0.997032039189583
  capacity_mbps: 1.0030679999999998
- source: mill
  target: bakery
  load_mbps: 0.997032039189583
  capacity_mbps: 1.0071809999999999
- source: mill
  target: lodge
  load_mbps: 1.5161107680506252
  capacity_mbps: 1.52427
- source: hall
  target: school
  load_mbps: 6.622596250057596
  capacity_mbps: 6.6355200000000005
- source: hall
  target: mill
  load_mbps: 1.5161107680506252
  capacity_mbps: 1.52427
- source: hall
  target: bakery
  load_mbps: 7.238599590638169
  capacity_mbps: 7.243425
- source: hall
  target: orchard
  load_mbps: 3.4590428167033638
  capacity_mbps: 3.4615679999999998
- source: bakery
  target: hall
  load_mbps: 2.991096117568749
  capacity_mbps: 2.993949
- source: bakery
  target: mill
  load_mbps: 2.1439084394428276
  capacity_mbps: 2.152332
- source: bakery
  target: ferry
  load_mbps: 2.547345575597671
  capacity_mbps: 2.552445
- source: school
  target: hall
  load_mbps: 2.7008159468585315
  capacity_mbps: 2.7129600000000003
- source: school
  target: chapel
  load_mbps: 3.163553433354232
  capacity_mbps: 3.168472
- source: orchard
  target: hall
  load_mbps: 0.9969053412898677
  capacity_mbps: 1.0030679999999998
- source: ferry
  target: bakery
  load_mbps: 0.997032039189583
  capacity_mbps: 1.0071809999999999
- source: chapel
  target: school
  load_mbps: 1.7039106055686637
  capacity_mbps: 1.708128
- source: chapel
  target: high-farm
  load_mbps: 2.1090356222361546
  capacity_mbps: 2.114072
- source: quarry
  target: high-farm
  load_mbps: 0.5679702018562213
  capacity_mbps: 0.57
- source: high-farm
  target: chapel
  load_mbps: 1.1359404037124425
  capacity_mbps: 1.138752
- source: high-farm
  target: quarry
  load_mbps: 1.0545178111180773
  capacity_mbps: 1.0623690000000001
options:
  objective: OBJECTIVE_FAIRNESS_THEN_THROUGHPUT
  method: METHOD_AUTO
  period_slots: 1000
  gap: 0.01
  access: ACCESS_CSMA
  routing: ROUTING_BATMAN_V
radios:
- node: hall
  channel: "1"
  current_channel: "1"
- node: hall
  radio: 1
  channel: "36"
  current_channel: "36"
- node: school
  channel: "1"
  current_channel: "1"
- node: school
  radio: 1
  channel: "44"
  current_channel: "36"
- node: mill
  channel: "6"
  current_channel: "1"
- node: mill
  radio: 1
  channel: "36"
  current_channel: "36"
- node: bakery
  channel: "6"
  current_channel: "1"
- node: bakery
  radio: 1
  channel: "36"
  current_channel: "36"
- node: chapel
  channel: "11"
  current_channel: "1"
- node: chapel
  radio: 1
  channel: 44-48
  current_channel: "36"
- node: orchard
  channel: "1"
  current_channel: "1"
- node: orchard
  radio: 1
  channel: "48"
  current_channel: "36"
- node: quarry
  channel: "11"
  current_channel: "1"
- node: quarry
  radio: 1
  channel: "44"
  current_channel: "36"
- node: high-farm
  channel: "11"
  current_channel: "1"
- node: high-farm
  radio: 1
  channel: 44-48
  current_channel: "36"
- node: lodge
  channel: "6"
  current_channel: "1"
- node: lodge
  radio: 1
  channel: "36"
  current_channel: "36"
- node: ferry
  channel: "6"
  current_channel: "1"
- node: ferry
  radio: 1
  channel: "48"
  current_channel: "36"
comparison:
  retunes: 13
  today_fairness: 0.009650820052582998
  today_throughput_mbps: 13.737837089351903
  today_proportional_mean: 0.14768219554418405
proportional_mean: 0.5265749126542917
islands:
- nodes:
  - hall
  - school
  - mill
  - bakery
  - chapel
  - orchard
  - quarry
  - high-farm
  - lodge
  - ferry
  demands:
  - 0
  - 1
  - 2
  - 3
  - 4
  - 5
  - 6
  - 7
  - 8
  - 9
  - 10
  - 11
  - 12
  - 13
  - 14
  - 15
  - 16
  - 17
  fairness: 0.2636294527795193
  throughput_mbps: 26.522198870356487
steps:
- radios:
  - 8
  - 14
  retunes: 2
  changed_nodes: 2
  fairness: 0.061252947221081544
  throughput_mbps: 15.250660006927648
  proportional_mean: 0.2615075707822865
- radios:
  - 3
  - 6
  - 9
  retunes: 5
  changed_nodes: 4
  fairness: 0.07605512603511717
  throughput_mbps: 18.226888692588627
  proportional_mean: 0.2962612905439957
- radios:
  - 4
  - 16
  retunes: 7
  changed_nodes: 6
  fairness: 0.2180231409552249
  throughput_mbps: 22.091265866777327
  proportional_mean: 0.43124927108057665
- radios:
  - 18
  retunes: 8
  changed_nodes: 7
  fairness: 0.21900779735251713
  throughput_mbps: 26.68327593884774
  proportional_mean: 0.5127986964962079
- radios:
  - 12
  - 13
  - 15
  retunes: 11
  changed_nodes: 8
  fairness: 0.2636294527795193
  throughput_mbps: 26.522198870356487
  proportional_mean: 0.5265749126542917
- radios:
  - 19
  retunes: 12
  changed_nodes: 8
  fairness: 0.2636294527795193
  throughput_mbps: 26.522198870356487
  proportional_mean: 0.5265749126542917
- radios:
  - 11
  retunes: 13
  changed_nodes: 9
  fairness: 0.2636294527795193
  throughput_mbps: 26.522198870356487
  proportional_mean: 0.5265749126542917
