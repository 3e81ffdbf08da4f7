package meshplan.example;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.util.Iterator;
import java.util.Locale;
import java.util.UUID;
import meshplan.v1.Job;
import meshplan.v1.JobRequest;
import meshplan.v1.JobServiceGrpc;
import meshplan.v1.JobState;
import meshplan.v1.SolveRequest;
import meshplan.v1.SubmitJobRequest;
import meshplan.v1.WatchJobRequest;
import meshplan.v1.WatchJobResponse;

/** Submits a job and prints its id, or collects the job with an id. Arguments: ADDRESS [ID] */
public final class SubmitAndCollect {
  private SubmitAndCollect() {}

  private static void submit(JobServiceGrpc.JobServiceBlockingStub jobs) {
    SubmitJobRequest request =
        SubmitJobRequest.newBuilder()
            .setRequest(JobRequest.newBuilder().setSolve(SolveRequest.newBuilder().setScenario(PlanChain.chain("barn"))))
            // If the answer is lost, the same request can be sent again.
            .setRequestId(UUID.randomUUID().toString())
            .build();
    System.out.println(jobs.submitJob(request).getJob().getId());
  }

  private static void collect(JobServiceGrpc.JobServiceBlockingStub jobs, String id) {
    WatchJobRequest request = WatchJobRequest.newBuilder().setId(id).build();
    Iterator<WatchJobResponse> updates = jobs.withMaxInboundMessageSize(256 << 20).watchJob(request);
    Job job = Job.getDefaultInstance();
    while (updates.hasNext()) {
      job = updates.next().getJob();
    }
    if (job.getState() != JobState.JOB_STATE_SUCCEEDED) {
      throw new IllegalStateException(job.getState() + " " + job.getError().getMessage());
    }
    System.out.println(String.format(Locale.ROOT, "plan: fairness %.3f", job.getResult().getPlan().getFairness()));
  }

  public static void main(String[] args) {
    ManagedChannel connection = Grpc.newChannelBuilder(args[0], InsecureChannelCredentials.create()).build();
    try {
      if (args.length == 1) {
        submit(JobServiceGrpc.newBlockingStub(connection));
      } else {
        collect(JobServiceGrpc.newBlockingStub(connection), args[1]);
      }
    } finally {
      connection.shutdownNow();
    }
  }
}
