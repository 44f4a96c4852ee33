"""The protobuf vocabulary of crewflow, and the helpers that every package needs with it."""
