# Three stations, each with its own gateway, on one channel. Any two can send at 24 Mbit/s together. All three cannot,
# because their interference adds up.
name: cells
topology:
  channels: [{id: "36"}]
  nodes:
    - {id: a, radios: [{channels: ["36"]}]}
    - {id: b, radios: [{channels: ["36"]}]}
    - {id: c, radios: [{channels: ["36"]}]}
    - {id: gw-a, gateway: {}, radios: [{channels: ["36"]}]}
    - {id: gw-b, gateway: {}, radios: [{channels: ["36"]}]}
    - {id: gw-c, gateway: {}, radios: [{channels: ["36"]}]}
  interference:
    sinr:
      noise_dbm: -95
      rates:
        - {rate_mbps: 18, min_sinr_db: 14}
        - {rate_mbps: 24, min_sinr_db: 17}
      signals:
        - {source: a, target: gw-a, dbm: -64}
        - {source: b, target: gw-b, dbm: -64}
        - {source: c, target: gw-c, dbm: -64}
      unlisted_dbm: -82
demands:
  - {source: a, rate_mbps: 24}
  - {source: b, rate_mbps: 24}
  - {source: c, rate_mbps: 24}
