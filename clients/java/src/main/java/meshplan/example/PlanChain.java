package meshplan.example;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.BadRequest;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import meshplan.v1.Channel;
import meshplan.v1.Demand;
import meshplan.v1.Gateway;
import meshplan.v1.HopCount;
import meshplan.v1.Interference;
import meshplan.v1.Link;
import meshplan.v1.Node;
import meshplan.v1.Objective;
import meshplan.v1.PlannerServiceGrpc;
import meshplan.v1.Radio;
import meshplan.v1.Scenario;
import meshplan.v1.SolveOptions;
import meshplan.v1.SolveRequest;
import meshplan.v1.SolveResponse;
import meshplan.v1.Topology;

/** Plans a three-node chain, then shows how a bad request is refused. */
public final class PlanChain {
  private PlanChain() {}

  private static Node.Builder node(String id) {
    return Node.newBuilder().setId(id).addRadios(Radio.newBuilder().addChannels("1"));
  }

  static Scenario chain(String source) {
    Topology.Builder topology =
        Topology.newBuilder()
            .addChannels(Channel.newBuilder().setId("1"))
            .addNodes(node("roof").setGateway(Gateway.getDefaultInstance()))
            .addNodes(node("barn"))
            .addNodes(node("shed"))
            .addLinks(Link.newBuilder().setSource("shed").setTarget("barn").setCapacityMbps(12))
            .addLinks(Link.newBuilder().setSource("barn").setTarget("roof").setCapacityMbps(12))
            .setInterference(Interference.newBuilder().setHopCount(HopCount.newBuilder().setHops(1)));
    return Scenario.newBuilder().setTopology(topology).addDemands(Demand.newBuilder().setSource(source).setRateMbps(24)).build();
  }

  private static void show(SolveResponse response) {
    switch (response.getEventCase()) {
      case SWEEP_ITERATION -> print("C=%d: LP %.3f", response.getSweepIteration().getC(), response.getSweepIteration().getLpValue());
      case IMPROVEMENT -> print("best %.3f, bound %.3f", response.getImprovement().getBestValue(), response.getImprovement().getUpperBound());
      case PLAN -> print("plan: fairness %.3f", response.getPlan().getFairness());
      default -> {}
    }
  }

  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }

  private static void solve(ManagedChannel connection, Scenario scenario) {
    SolveOptions.Builder options = SolveOptions.newBuilder().setObjective(Objective.OBJECTIVE_FAIRNESS);
    PlannerServiceGrpc.newBlockingStub(connection)
        .withDeadlineAfter(90, TimeUnit.SECONDS)
        // Plans of large networks pass gRPC's default of 4 MiB.
        .withMaxInboundMessageSize(256 << 20)
        .solve(SolveRequest.newBuilder().setScenario(scenario).setOptions(options).build())
        .forEachRemaining(PlanChain::show);
  }

  public static void main(String[] args) throws InvalidProtocolBufferException, InterruptedException {
    String address = args.length > 0 ? args[0] : "localhost:50051";
    ManagedChannel connection = Grpc.newChannelBuilder(address, InsecureChannelCredentials.create()).build();
    try {
      solve(connection, chain("shed"));
      solve(connection, chain("nowhere"));
    } catch (StatusRuntimeException error) {
      if (error.getStatus().getCode() != Status.Code.INVALID_ARGUMENT) {
        throw error;
      }
      for (Any detail : StatusProto.fromThrowable(error).getDetailsList()) {
        if (detail.is(BadRequest.class)) {
          detail.unpack(BadRequest.class).getFieldViolationsList().forEach(it -> print("refused: %s: %s", it.getField(), it.getDescription()));
        }
      }
    } finally {
      connection.shutdownNow().awaitTermination(5, TimeUnit.SECONDS);
    }
  }
}
