// Submits a job and prints its id, or collects the job with an id. Arguments: ADDRESS [ID]
package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"log"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "meshplan/example/gen/meshplan/v1"
)

func submit(jobs pb.JobServiceClient) error {
	radios, barn := []*pb.Radio{{Channels: []string{"1"}}}, "barn"
	scenario := &pb.Scenario{
		Topology: &pb.Topology{
			Channels:     []*pb.Channel{{Id: "1"}},
			Nodes:        []*pb.Node{{Id: "roof", Radios: radios, Gateway: &pb.Gateway{}}, {Id: barn, Radios: radios}},
			Links:        []*pb.Link{{Source: barn, Target: "roof", CapacityMbps: 12}},
			Interference: &pb.Interference{Model: &pb.Interference_HopCount{HopCount: &pb.HopCount{Hops: 1}}},
		},
		Demands: []*pb.Demand{{Source: &barn, RateMbps: 24}},
	}
	response, err := jobs.SubmitJob(context.Background(), &pb.SubmitJobRequest{
		Request: &pb.JobRequest{Call: &pb.JobRequest_Solve{Solve: &pb.SolveRequest{Scenario: scenario}}},
		// If the answer is lost, the same request can be sent again.
		RequestId: rand.Text(),
	})
	if err != nil {
		return err
	}
	fmt.Println(response.Job.Id)
	return nil
}

func collect(jobs pb.JobServiceClient, id string) error {
	updates, err := jobs.WatchJob(context.Background(), &pb.WatchJobRequest{Id: id}, grpc.MaxCallRecvMsgSize(256<<20))
	if err != nil {
		return err
	}
	var job *pb.Job
	for !job.GetDone() {
		update, err := updates.Recv()
		if err != nil {
			return err
		}
		job = update.GetJob()
	}
	if job.State != pb.JobState_JOB_STATE_SUCCEEDED {
		return fmt.Errorf("%v %s", job.State, job.GetError().GetMessage())
	}
	fmt.Printf("plan: fairness %.3f\n", job.Result.GetPlan().Fairness)
	return nil
}

func main() {
	if len(os.Args) < 2 {
		log.Fatal("arguments: ADDRESS [ID]")
	}
	connection, err := grpc.NewClient(os.Args[1], grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		log.Fatal(err)
	}
	defer connection.Close()
	jobs := pb.NewJobServiceClient(connection)
	if len(os.Args) == 2 {
		err = submit(jobs)
	} else {
		err = collect(jobs, os.Args[2])
	}
	if err != nil {
		log.Fatal(err)
	}
}
