// Plans a three-node chain, then shows how a bad request is refused.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	pb "meshplan/example/gen/meshplan/v1"
)

func chain(source string) *pb.Scenario {
	radios := []*pb.Radio{{Channels: []string{"1"}}}
	return &pb.Scenario{
		Topology: &pb.Topology{
			Channels: []*pb.Channel{{Id: "1"}},
			Nodes: []*pb.Node{
				{Id: "roof", Radios: radios, Gateway: &pb.Gateway{}},
				{Id: "barn", Radios: radios},
				{Id: "shed", Radios: radios},
			},
			Links: []*pb.Link{
				{Source: "shed", Target: "barn", CapacityMbps: 12},
				{Source: "barn", Target: "roof", CapacityMbps: 12},
			},
			Interference: &pb.Interference{Model: &pb.Interference_HopCount{HopCount: &pb.HopCount{Hops: 1}}},
		},
		Demands: []*pb.Demand{{Source: &source, RateMbps: 24}},
	}
}

func solve(planner pb.PlannerServiceClient, scenario *pb.Scenario) error {
	ctx, cancel := context.WithTimeout(context.Background(), 90*time.Second)
	defer cancel()
	request := &pb.SolveRequest{Scenario: scenario, Options: &pb.SolveOptions{Objective: pb.Objective_OBJECTIVE_FAIRNESS}}
	// Plans of large networks pass gRPC's default of 4 MiB.
	stream, err := planner.Solve(ctx, request, grpc.MaxCallRecvMsgSize(256<<20))
	if err != nil {
		return err
	}
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch event := response.Event.(type) {
		case *pb.SolveResponse_SweepIteration:
			fmt.Printf("C=%d: LP %.3f\n", event.SweepIteration.C, event.SweepIteration.GetLpValue())
		case *pb.SolveResponse_Improvement:
			fmt.Printf("best %.3f, bound %.3f\n", event.Improvement.BestValue, event.Improvement.GetUpperBound())
		case *pb.SolveResponse_Plan:
			fmt.Printf("plan: fairness %.3f\n", event.Plan.Fairness)
		}
	}
}

func main() {
	address := "localhost:50051"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	connection, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		log.Fatal(err)
	}
	defer connection.Close()
	planner := pb.NewPlannerServiceClient(connection)
	if err := solve(planner, chain("shed")); err != nil {
		log.Fatal(err)
	}

	refusal := status.Convert(solve(planner, chain("nowhere")))
	if refusal.Code() != codes.InvalidArgument {
		log.Fatal(refusal)
	}
	for _, detail := range refusal.Details() {
		if badRequest, ok := detail.(*errdetails.BadRequest); ok {
			for _, violation := range badRequest.FieldViolations {
				fmt.Printf("refused: %s: %s\n", violation.Field, violation.Description)
			}
		}
	}
}
