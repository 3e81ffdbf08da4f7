package meshplan.example;

import com.google.protobuf.ByteString;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.function.Function;
import meshplan.v1.File;
import meshplan.v1.ImportOptions;
import meshplan.v1.ImportRequest;
import meshplan.v1.ImportResponse;
import meshplan.v1.ImportResult;
import meshplan.v1.Plan;
import meshplan.v1.PlannerServiceGrpc;
import meshplan.v1.Preset;
import meshplan.v1.ReportRequest;
import meshplan.v1.ReportResponse;
import meshplan.v1.SolveRequest;
import meshplan.v1.SolveResponse;

/** Imports a map, plans it and writes the report. Arguments: ADDRESS MAP REPORT.html */
public final class MapToReport {
  private MapToReport() {}

  /** Puts the chunks of a call's responses together. */
  private static <R> ByteString joined(Iterator<R> responses, Function<R, ByteString> chunk) {
    ByteString content = ByteString.EMPTY;
    while (responses.hasNext()) {
      content = content.concat(chunk.apply(responses.next()));
    }
    return content;
  }

  private static void run(PlannerServiceGrpc.PlannerServiceBlockingStub planner, Path map, Path report) throws IOException {
    ImportRequest importing =
        ImportRequest.newBuilder()
            .setMap(File.newBuilder().setName(map.toString()).setContent(ByteString.copyFrom(Files.readAllBytes(map))))
            .setOptions(ImportOptions.newBuilder().setPreset(Preset.PRESET_OPENWRT).setCountry("DE"))
            .build();
    ImportResult imported = ImportResult.parseFrom(joined(planner.import_(importing), ImportResponse::getChunk));
    System.out.println(imported.getSummary());

    // Plans of large networks pass gRPC's default of 4 MiB.
    SolveRequest solving = SolveRequest.newBuilder().setScenario(imported.getScenario()).build();
    Iterator<SolveResponse> events = planner.withMaxInboundMessageSize(256 << 20).solve(solving);
    Plan plan = null;
    while (events.hasNext()) {
      plan = events.next().getPlan();
    }

    ReportRequest reporting = ReportRequest.newBuilder().setScenario(imported.getScenario()).setPlan(plan).build();
    Files.write(report, joined(planner.report(reporting), ReportResponse::getChunk).toByteArray());
  }

  public static void main(String[] args) throws IOException {
    ManagedChannel connection = Grpc.newChannelBuilder(args[0], InsecureChannelCredentials.create()).build();
    try {
      run(PlannerServiceGrpc.newBlockingStub(connection), Path.of(args[1]), Path.of(args[2]));
    } finally {
      connection.shutdownNow();
    }
  }
}
