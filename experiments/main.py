"""Runs the experiments of docs/experiments.md: draws their plots and prints their tables."""

import argparse
from pathlib import Path

import paper
import sinr
import uncertainty


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--work", type=Path, default=Path("target/experiments"), help="for scenarios and plans; a rerun resumes"
    )
    parser.add_argument("--images", type=Path, default=Path("docs/images"), help="for the plots")
    parser.add_argument("--seeds", type=int, default=5, help="networks for each point")
    parser.add_argument("--nodes", type=int, default=60)
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for each solve")
    study = paper.Study(**vars(parser.parse_args()))
    study.images.mkdir(parents=True, exist_ok=True)
    paper.run(study)
    uncertainty.run(study)
    sinr.run(study)


if __name__ == "__main__":
    main()
