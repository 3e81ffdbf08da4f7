// Imports a map, plans it and writes the report. Arguments: ADDRESS MAP REPORT.html
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	pb "meshplan/example/gen/meshplan/v1"
)

// must ends the example at its first error.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// joined puts the chunks of a call's responses together.
func joined[Response interface{ GetChunk() []byte }](receive func() (Response, error)) ([]byte, error) {
	var content []byte
	for {
		response, err := receive()
		if errors.Is(err, io.EOF) {
			return content, nil
		} else if err != nil {
			return nil, err
		}
		content = append(content, response.GetChunk()...)
	}
}

func main() {
	if len(os.Args) != 4 {
		log.Fatal("arguments: ADDRESS MAP REPORT.html")
	}
	address, mapPath, reportPath := os.Args[1], os.Args[2], os.Args[3]
	connection := must(grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials())))
	defer connection.Close()
	planner, ctx := pb.NewPlannerServiceClient(connection), context.Background()

	importing := must(planner.Import(ctx, &pb.ImportRequest{
		Map:     &pb.File{Name: mapPath, Content: must(os.ReadFile(mapPath))},
		Options: &pb.ImportOptions{Preset: pb.Preset_PRESET_OPENWRT, Country: proto.String("DE")},
	}))
	var imported pb.ImportResult
	if err := proto.Unmarshal(must(joined(importing.Recv)), &imported); err != nil {
		log.Fatal(err)
	}
	fmt.Println(imported.Summary)

	// Plans of large networks pass gRPC's default of 4 MiB.
	solving := must(planner.Solve(ctx, &pb.SolveRequest{Scenario: imported.Scenario}, grpc.MaxCallRecvMsgSize(256<<20)))
	var plan *pb.Plan
	for plan == nil {
		plan = must(solving.Recv()).GetPlan()
	}

	reporting := must(planner.Report(ctx, &pb.ReportRequest{Scenario: imported.Scenario, Plan: plan}))
	if err := os.WriteFile(reportPath, must(joined(reporting.Recv)), 0o644); err != nil {
		log.Fatal(err)
	}
}
