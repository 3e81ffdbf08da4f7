# Twelve roofs around two Internet connections. Links follow from the positions and ranges.
name: Village
topology:
  channels: [{id: "36"}, {id: "40"}, {id: "44"}]
  max_combined_width: 2
  interference: {rts_cts: {}}
  rate_table: # 802.11a
    - {up_to_m: 30, rate_mbps: 54}
    - {up_to_m: 32, rate_mbps: 48}
    - {up_to_m: 37, rate_mbps: 36}
    - {up_to_m: 45, rate_mbps: 24}
    - {up_to_m: 60, rate_mbps: 18}
    - {up_to_m: 69, rate_mbps: 12}
    - {up_to_m: 77, rate_mbps: 9}
    - {up_to_m: 90, rate_mbps: 6}
  nodes:
    - id: school
      position: {x_m: 0, y_m: 0}
      gateway: {capacity_mbps: 50}
      radios: [&wide {channels: ["36", "40", "44"]}, *wide]
      <<: &ranges {transmission_range_m: 90, interference_range_m: 130}
    - {id: station, position: {x_m: 330, y_m: 40}, gateway: {capacity_mbps: 30}, radios: [*wide], <<: *ranges}
    - {id: bakery, position: {x_m: 40, y_m: 15}, radios: [*wide, *wide], <<: *ranges}
    - {id: chapel, position: {x_m: -35, y_m: 45}, radios: [*wide], <<: *ranges}
    - {id: clinic, position: {x_m: 95, y_m: -10}, radios: [*wide, *wide], <<: *ranges}
    - {id: library, position: {x_m: 70, y_m: 65}, radios: [*wide], <<: *ranges}
    - {id: mill, position: {x_m: 150, y_m: 10}, radios: [*wide, *wide], <<: *ranges}
    - {id: orchard, position: {x_m: 120, y_m: 105}, radios: [&narrow {channels: ["36"]}], <<: *ranges}
    - {id: inn, position: {x_m: 210, y_m: 30}, radios: [*wide], <<: *ranges}
    - {id: forge, position: {x_m: 185, y_m: -55}, radios: [*narrow], <<: *ranges}
    - {id: market, position: {x_m: 285, y_m: 35}, radios: [*wide, *wide], <<: *ranges}
    - {id: farm, position: {x_m: 300, y_m: -30}, radios: [*narrow], <<: *ranges}
demands:
  - {source: bakery, rate_mbps: 4}
  - {source: chapel, rate_mbps: 2}
  - {source: clinic, rate_mbps: 10}
  - {source: orchard, rate_mbps: 3}
  - {source: forge, rate_mbps: 3}
  - {source: market, rate_mbps: 8}
  - {source: farm, rate_mbps: 4}
  - {target: library, rate_mbps: 12}
  - {target: inn, rate_mbps: 8}
  - {source: mill, target: clinic, rate_mbps: 2}
