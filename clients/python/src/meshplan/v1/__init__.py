"""The messages and stubs of the protobuf package meshplan.v1. scripts/python-stubs generates them."""
