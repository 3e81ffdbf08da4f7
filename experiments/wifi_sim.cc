// Ordinary 802.11a or n in ns-3, without any schedule. wifi_sim.py builds this and describes the network on standard input:
//
//   node X Y                                   numbered from 0
//   flow MBPS HOPS NODE (CHANNEL RATE NODE)...   0 Mbit/s means as fast as TCP goes
//
// RATE is the PHY's Mbit/s, or with --ht the MCS.
//
// Prints for each flow the Mbit/s that it was offered and the Mbit/s that arrived.
#include <ns3/applications-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/mobility-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

#include <cmath>
#include <deque>
#include <iostream>
#include <map>

using namespace ns3;

namespace {

constexpr uint32_t UDP_PAYLOAD = 1472;
constexpr uint32_t TCP_PAYLOAD = 1448;
constexpr uint16_t PORT = 9;
constexpr double POWER_DBM = 20;

// Whatever the path loss exponent, a link of 90 m arrives at 802.11a's least level for 6 Mbit/s.
constexpr double LONGEST_LINK_M = 90;
constexpr double LEAST_LEVEL_DBM = -82;

struct Settings {
  double warmUp = 0;
  double seconds = 3;
  double exponent = 3.5;
  double sensingDbm = -90;
  bool tcp = false;
  bool ht = false;
  double quiet = 0;
};

std::map<std::pair<Mac48Address, Mac48Address>, int> phyRates;

// No rate control: each hop keeps the rate that it was given.
class GivenRate : public WifiRemoteStationManager {
 public:
  static TypeId GetTypeId() {
    static TypeId id = TypeId("GivenRate").SetParent<WifiRemoteStationManager>().AddConstructor<GivenRate>();
    return id;
  }

 private:
  static WifiTxVector Vector(int mbps) {
    return {WifiMode("OfdmRate" + std::to_string(mbps) + "Mbps"), 0, WIFI_PREAMBLE_LONG, 800, 1, 1, 0, 20, false};
  }
  WifiTxVector DoGetDataTxVector(WifiRemoteStation* peer, uint16_t) override {
    int rate = phyRates.at({GetMac()->GetAddress(), GetAddress(peer)});
    if (!GetHtSupported()) return Vector(rate);
    WifiTxVector vector = Vector(6);
    vector.SetMode(HtPhy::GetHtMcs(rate));
    vector.SetPreambleType(WIFI_PREAMBLE_HT_MF);
    vector.SetAggregation(GetAggregation(peer));
    return vector;
  }
  WifiTxVector DoGetRtsTxVector(WifiRemoteStation*) override { return Vector(6); }
  WifiRemoteStation* DoCreateStation() const override { return new WifiRemoteStation(); }
  void DoReportRxOk(WifiRemoteStation*, double, WifiMode) override {}
  void DoReportRtsOk(WifiRemoteStation*, double, WifiMode, double) override {}
  void DoReportDataOk(WifiRemoteStation*, double, WifiMode, double, uint16_t, uint8_t) override {}
  void DoReportRtsFailed(WifiRemoteStation*) override {}
  void DoReportDataFailed(WifiRemoteStation*) override {}
  void DoReportFinalRtsFailed(WifiRemoteStation*) override {}
  void DoReportFinalDataFailed(WifiRemoteStation*) override {}
};

struct Radio {
  Mac48Address mac;
  Ipv4Address address;
  uint32_t interface;
};

struct Flow {
  double mbps = 0;
  Ptr<Socket> socket;
  Ptr<PacketSink> sink;
  uint64_t offered = 0;
  uint64_t arrivedInWarmUp = 0;
};

class Mesh {
 public:
  explicit Mesh(const Settings& settings) : settings(settings) {
    wifi.SetStandard(settings.ht ? WIFI_STANDARD_80211n : WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager(GivenRate::GetTypeId().GetName());
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(settings.ht));
    if (settings.ht) phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));
    phy.Set("CcaSensitivity", DoubleValue(settings.sensingDbm));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi", DoubleValue(settings.sensingDbm));
    air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    double lossAtOneMetre = POWER_DBM - LEAST_LEVEL_DBM - 10 * settings.exponent * std::log10(LONGEST_LINK_M);
    air.AddPropagationLoss("ns3::LogDistancePropagationLossModel", "Exponent", DoubleValue(settings.exponent),
                           "ReferenceLoss", DoubleValue(lossAtOneMetre));
  }

  void ReadNode() {
    Vector3D place;
    std::cin >> place.x >> place.y;
    auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(place);
    nodes.Create(1);
    nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    InternetStackHelper().Install(nodes.Get(nodes.GetN() - 1));
  }

  // Each flow has two addresses of its own, so that host routes hold it to its path both ways.
  void ReadFlow() {
    Flow& flow = flows.emplace_back();
    Ipv4Address origin(0x0b000001 + (flows.size() << 8)), goal(origin.Get() + 1);
    int hops = 0, first = 0;
    std::cin >> flow.mbps >> hops >> first;
    int at = first;
    for (int hop = 0, channel = 0, mbps = 0, next = 0; hop < hops; hop++, at = next) {
      std::cin >> channel >> mbps >> next;
      Forward(at, next, channel, mbps, goal);
      Forward(next, at, channel, mbps, origin);
      // ns-3's TCP takes its source address from the outgoing radio, whatever the socket is bound to. With a
      // longer mask, it would take some next hops for broadcast addresses.
      if (hop == 0) IpOf(first)->AddAddress(RadioOf(first, channel).interface, {origin, "255.255.255.0"});
    }
    IpOf(at)->AddAddress(0, {goal, "255.255.255.255"});

    std::string factory = settings.tcp ? "ns3::TcpSocketFactory" : "ns3::UdpSocketFactory";
    flow.sink = DynamicCast<PacketSink>(PacketSinkHelper(factory, InetSocketAddress(goal, PORT)).Install(nodes.Get(at)).Get(0));
    Time jitter = (flow.mbps > 0 ? Pause(flow) : MilliSeconds(100)) * random->GetValue();
    Time start = jitter + Seconds(settings.quiet / 2 * (flows.size() % 32) / 32);
    Simulator::ScheduleWithContext(nodes.Get(first)->GetId(), start, [this, &flow, first, factory, origin, goal, jitter] {
      flow.socket = Socket::CreateSocket(nodes.Get(first), TypeId::LookupByName(factory));
      flow.socket->Bind(InetSocketAddress(origin, PORT));
      flow.socket->Connect(InetSocketAddress(goal, PORT));
      Simulator::Schedule(Seconds(settings.quiet) + jitter - Simulator::Now(), [this, &flow] { Offer(flow); });
    });
  }

  void Run() {
    NeighborCacheHelper().PopulateNeighborCache();
    Simulator::Schedule(Seconds(settings.warmUp), [this] {
      for (Flow& flow : flows) std::tie(flow.offered, flow.arrivedInWarmUp) = std::pair(0, flow.sink->GetTotalRx());
    });
    // What is under way at the end gets a moment to arrive.
    Simulator::Stop(End() + MilliSeconds(50));
    Simulator::Run();
    for (const Flow& flow : flows) {
      double scale = 8e-6 / settings.seconds;
      std::cout << flow.offered * scale << ' ' << (flow.sink->GetTotalRx() - flow.arrivedInWarmUp) * scale << '\n';
    }
    Simulator::Destroy();
  }

 private:
  Ptr<Ipv4> IpOf(int node) const { return nodes.Get(node)->GetObject<Ipv4>(); }
  uint32_t Payload() const { return settings.tcp ? TCP_PAYLOAD : UDP_PAYLOAD; }
  Time Pause(const Flow& flow) const { return Seconds(8e-6 * Payload() / flow.mbps); }
  Time End() const { return Seconds(settings.warmUp + settings.seconds); }

  void Offer(Flow& flow) {
    if (Simulator::Now() >= End()) return;
    uint32_t bytes = flow.mbps > 0 ? Payload() : flow.socket->GetTxAvailable();
    if (bytes > 0) flow.socket->Send(Create<Packet>(bytes));
    flow.offered += bytes;
    Time pause = flow.mbps > 0 ? Pause(flow) * random->GetValue(0.5, 1.5) : MilliSeconds(10);
    Simulator::Schedule(pause, [this, &flow] { Offer(flow); });
  }

  const Radio& RadioOf(int node, int channel) {
    if (auto known = radios.find({node, channel}); known != radios.end()) return known->second;
    if (media.count(channel) == 0) {
      media[channel] = {air.Create(), Ipv4AddressHelper(Ipv4Address(0x0a000000 + (channel << 16)), "255.255.0.0")};
    }
    phy.SetChannel(media[channel].first);
    NetDeviceContainer device = wifi.Install(phy, mac, nodes.Get(node));
    Ipv4InterfaceContainer interface = media[channel].second.Assign(device);
    Radio radio{Mac48Address::ConvertFrom(device.Get(0)->GetAddress()), interface.GetAddress(0), interface.Get(0).second};
    return radios[{node, channel}] = radio;
  }

  void Forward(int node, int next, int channel, int mbps, Ipv4Address destination) {
    const Radio &sender = RadioOf(node, channel), &receiver = RadioOf(next, channel);
    phyRates[{sender.mac, receiver.mac}] = mbps;
    Ipv4StaticRoutingHelper().GetStaticRouting(IpOf(node))->AddHostRouteTo(destination, receiver.address, sender.interface);
  }

  Settings settings;
  WifiHelper wifi;
  WifiMacHelper mac;
  YansWifiPhyHelper phy;
  YansWifiChannelHelper air;
  NodeContainer nodes;
  std::map<int, std::pair<Ptr<YansWifiChannel>, Ipv4AddressHelper>> media;
  std::map<std::pair<int, int>, Radio> radios;
  std::deque<Flow> flows;
  Ptr<UniformRandomVariable> random = CreateObject<UniformRandomVariable>();
};

}  // namespace

int main(int argc, char** argv) {
  Settings settings;
  CommandLine flags;
  flags.AddValue("warmUp", "seconds before the count starts", settings.warmUp);
  flags.AddValue("seconds", "seconds that are counted", settings.seconds);
  flags.AddValue("exponent", "of the path loss", settings.exponent);
  flags.AddValue("sensingDbm", "the level from which a radio hears a frame and waits", settings.sensingDbm);
  flags.AddValue("tcp", "TCP in place of UDP", settings.tcp);
  flags.AddValue("ht", "802.11n with frame aggregation, in place of 802.11a", settings.ht);
  flags.AddValue("quiet", "seconds of the warm-up in which connections open, but send nothing", settings.quiet);
  flags.Parse(argc, argv);
  if (settings.ht) {
    // Aggregation needs windows of many frames, and Linux keeps the driver's queue short so that FQ-CoDel decides.
    for (auto buffer : {"ns3::TcpSocket::SndBufSize", "ns3::TcpSocket::RcvBufSize"}) {
      Config::SetDefault(buffer, UintegerValue(512 * 1024));
    }
    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("64p"));
    Config::SetDefault("ns3::FqCoDelQueueDisc::Target", StringValue("20ms"));
    // As in Linux. With its own 1 ms, ns-3 blocks a link for good when the answer to a block ack request comes late.
    Config::SetDefault("ns3::QosTxop::AddBaResponseTimeout", TimeValue(Seconds(1)));
  }
  Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(TCP_PAYLOAD));
  // As in Linux; ns-3's own timers would stall a flow for most of a short run.
  Config::SetDefault("ns3::TcpSocketBase::MinRto", TimeValue(MilliSeconds(200)));
  Config::SetDefault("ns3::TcpSocket::ConnTimeout", TimeValue(Seconds(1)));
  Config::SetDefault("ns3::TcpSocket::DelAckTimeout", TimeValue(MilliSeconds(40)));

  Mesh mesh(settings);
  for (std::string word; std::cin >> word;) word == "node" ? mesh.ReadNode() : mesh.ReadFlow();
  mesh.Run();
}
